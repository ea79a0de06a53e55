import { EXIT } from '../../system/errors.js';
import { type CommandDefinition, table } from '../command.js';

export default {
  summary: 'say what is missing or wrong, and how to fix it',
  configure: (command) =>
    command.option('--upload', 'also send each account a test clip, without posting it'),
  async run(app, flags, _args, host) {
    const { context, print } = app;
    const findings = await (await import('../../tools/doctor/doctor.js')).diagnose(app);
    const { checkUnattended } = await import('../../tools/doctor/unattended.js');
    findings.push(...(await checkUnattended(app, host.environment)));
    if (flags.upload)
      findings.push(...(await (await import('../../tools/doctor/uploads.js')).checkUploads(app)));
    // Programs written against earlier releases know these findings by their old name.
    const rested = findings.flatMap((each) => (each.name === 'suspended' ? { ...each, name: 'rested' } : []));
    const rows = findings.map(({ status, name, detail }) => [status, name, detail]);
    print(table(rows), [...findings, ...rested]);
    if (flags.quiet && !flags.json) {
      for (const { status, name, detail } of findings)
        if (status !== 'ok') context.log[status === 'fail' ? 'error' : 'warn'](`${name}: ${detail}`);
    }
    return findings.some(({ status }) => status === 'fail') ? EXIT.failed : EXIT.done;
  },
} satisfies CommandDefinition<{ upload?: boolean }>;
