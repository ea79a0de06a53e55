import type { CommandDefinition } from '../command.js';

const setup: CommandDefinition<{ source?: string; force?: boolean }> = {
  summary: 'build the patched DOSBox, and the program that feeds x264, into the cache',
  configure(command) {
    command
      .option('--source <file>', "DOSBox 0.74-3's source tarball, in place of fetching it with apt")
      .option('--force', 'build even if the cache has it');
  },
  async run({ config, context, print }, { source, force }) {
    const { ensureEmulator } = await import('../../emulator/ensure.js');
    const { ensureX264 } = await import('../../emulator/x264-build.js');
    const { cache, dosbox: own } = config.paths;
    const dosbox = await ensureEmulator({ cache, dosbox: own, source, force }, context);
    const { problem } = await ensureX264(cache, context.signal);
    if (problem) context.log.warn(problem);
    print(`DOSBox is ready: ${dosbox}`, { dosbox });
  },
};

export default setup;
