import type { Config } from '../config/config.js';
import { Extensions, type Services } from '../plugins/extensions/extensions.js';
import type { Context } from '../system/context.js';
import { WorkQueue } from '../system/work-queue.js';
import type { App } from './app.js';

/** The pipeline is imported only when an extension calls it, so that commands which do not need it start quickly. */
export function createApp(
  config: Config,
  context: Context,
  { print, stop }: Pick<Services, 'print' | 'stop'>,
): App {
  const queue = new WorkQueue();
  const extensions = new Extensions(config, context, queue, {
    print,
    stop,
    run: async (request) => (await (await import('./run.js')).run(request, app)).result,
    postText: async (post) => (await import('./post.js')).postText(post, app),
    modules: async () => (await import('./pick.js')).pickableModules(app),
  });
  const app: App = { config, context, extensions, queue, print };
  return app;
}
