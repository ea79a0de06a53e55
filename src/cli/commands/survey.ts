import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { integer, number, seed } from '../../config/fields.js';
import { nameOf } from '../../plugins/units/module.js';
import { EXIT } from '../../system/errors.js';
import { type Shard, type SurveyReport, writeReport } from '../../tools/survey/report.js';
import { survey, type SurveyOptions } from '../../tools/survey/survey.js';
import { type CommandDefinition, parsedAs, table } from '../command.js';

export default {
  summary: 'record a few seconds of every available module, and report each verdict',
  configure: (command) =>
    command
      .option('--out <dir>', 'the folder for the report (default: survey, in the data folder)')
      .option('--unit <name>', "only this unit's modules")
      .option('--module <name>', 'only this module, which may be given as UNIT/MODULE')
      .option('--duration <seconds>', 'how long to record each at least', parsedAs(number(1, 3000)), 4)
      .option('--seed <n>', 'the seed for the settings and themes', parsedAs(seed), 1)
      .option(
        '--jobs <n>',
        'how many to record at once (default: one for each core)',
        parsedAs(integer(1, 256)),
      )
      .option('--shard <i/n>', 'only part I of N, to spread a survey over machines', parseShard)
      .option('--settings', 'also record each setting at two values, and report those that change nothing')
      .option('--fresh', 'record again what the folder already has, instead of resuming'),
  async run(app, options) {
    const { config, context, print } = app;
    const out = resolve(options.out ?? join(config.paths.data, 'survey'));
    const jobs = options.jobs ?? availableParallelism();
    const { report, resumed } = await survey({ ...options, out, jobs }, app);
    const paths = await writeReport(out, report);
    print(summary(report, resumed, paths), report);
    if (report.totals.error === 0) return EXIT.done;
    context.log.error(`Modules that could not be recorded: ${report.totals.error}. See ${paths.sheet}`);
    return EXIT.failed;
  },
} satisfies CommandDefinition<Omit<SurveyOptions, 'out' | 'jobs'> & { out?: string; jobs?: number }>;

function parseShard(text: string): Shard {
  const [index = 0, count = 0] = /^\d{1,6}\/\d{1,6}$/.test(text) ? text.split('/').map(Number) : [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Expected I/N with I from 1 to N, such as 2/8.');
}

function summary(
  { totals, modules, inert }: SurveyReport,
  resumed: number,
  paths: { json: string; sheet: string },
): string {
  const findings = table([
    ...modules.flatMap((each) =>
      each.reason ? [[nameOf(each), each.reason.code, each.reason.message]] : [],
    ),
    ...inert.map((each) => [nameOf(each), 'no effect', `${each.key}: ${each.values.join(' or ')}`]),
  ]);
  const lines = [
    `${totals.passed} of ${totals.modules} passed, ${totals.rejected} rejected, ${totals.flashing} flashing.`,
    ...(resumed > 0 ? [`${resumed} came from an earlier survey; --fresh records them again.`] : []),
    `Report: ${paths.json}`,
    `Contact sheet: ${paths.sheet}`,
  ];
  return [findings, lines.join('\n')].filter(Boolean).join('\n\n');
}
