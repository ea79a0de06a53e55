import { ensureEmulator } from '../../emulator/ensure.js';
import { ensureX264 } from '../../emulator/x264-build.js';
import type { CommandDefinition } from '../command.js';

export default {
  summary: 'build the patched DOSBox and the x264 encoder into the cache',
  configure: (command) =>
    command
      .option('--source <file>', "DOSBox 0.74-3's source tarball, in place of fetching it with apt")
      .option('--force', 'build even if the cache has it'),
  async run({ config, context, print }, { source, force }) {
    const dosbox = await ensureEmulator({ ...config.paths, source, force }, context);
    const { problem } = await ensureX264(config.paths.cache, context.signal);
    if (problem) context.log.warn(problem);
    print(`DOSBox is ready: ${dosbox}`, { dosbox });
  },
} satisfies CommandDefinition<{ source?: string; force?: boolean }>;
