import { loadExtensions } from '../../src/plugins/extensions/load.js';
import { testApp } from './sandbox.js';

/** The application with its extensions loaded, in this process. `names` are as for `--ext`. */
export async function loadedApp(config, names = [], mode = undefined) {
  const app = testApp(config);
  const before = process.listeners('unhandledRejection');
  await loadExtensions(app.extensions, names, mode);
  // Loading leaves a listener that is meant to last as long as the process.
  for (const listener of process.listeners('unhandledRejection'))
    if (!before.includes(listener)) process.off('unhandledRejection', listener);
  return app;
}
