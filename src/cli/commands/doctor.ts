import { EXIT } from '../../system/errors.js';
import type { CommandDefinition } from '../command.js';
import { table } from '../table.js';

export default {
  summary: 'say what is missing or wrong, and how to mend it',
  async run(app, flags) {
    const { context, print } = app;
    const findings = await (await import('../../tools/doctor/doctor.js')).diagnose(app);
    print(table(findings.map(({ status, name, detail }) => [status, name, detail])), findings);
    if (flags.quiet && !flags.json) {
      for (const { status, name, detail } of findings)
        if (status !== 'ok') context.log[status === 'fail' ? 'error' : 'warn'](`${name}: ${detail}`);
    }
    return findings.some(({ status }) => status === 'fail') ? EXIT.failed : EXIT.done;
  },
} satisfies CommandDefinition;
