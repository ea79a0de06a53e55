import { messageOf } from '../../system/errors.js';
import type { CommandDefinition } from '../command.js';
import { Interrupted } from '../signals.js';

export default {
  summary: 'stay in the foreground: run on a schedule, retry queued posts and answer mentions',
  mode: 'daemon',
  async run(app) {
    const { context } = app;
    await (await import('../../tools/daemon/daemon.js')).daemon(app);
    const { reason } = context.signal;
    context.log[reason instanceof Interrupted ? 'info' : 'warn'](messageOf(reason));
  },
} satisfies CommandDefinition;
