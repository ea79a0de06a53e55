import { asPostable } from '../../pipeline/named-run.js';
import { openOutbox } from '../../pipeline/post.js';
import { type CommandDefinition, RUN_HELP } from '../command.js';
import { showRun } from '../show-run.js';

export default {
  summary: 'print what each destination got of a run, or would get',
  configure: (command) => command.argument('<run>', RUN_HELP),
  async run(app, _options, [name = '']) {
    const outbox = await openOutbox(app);
    await showRun(asPostable(outbox.archive.find(name)), outbox, app);
  },
} satisfies CommandDefinition;
