import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { integer, number, seed } from '../../config/fields.js';
import { nameOf } from '../../plugins/units/module-name.js';
import { EXIT } from '../../system/errors.js';
import { picksFor } from '../../tools/survey/picks.js';
import { reportOf, writeReport } from '../../tools/survey/report.js';
import { Results, type SurveyReport } from '../../tools/survey/results.js';
import { type Shard, shard, shareOf } from '../../tools/survey/shard.js';
import { survey } from '../../tools/survey/survey.js';
import { type CommandDefinition, parsedAs } from '../command.js';
import { table } from '../table.js';

interface Options {
  out?: string;
  unit?: string;
  module?: string;
  duration: number;
  seed: number;
  jobs?: number;
  shard?: Shard;
  settings?: boolean;
  fresh?: boolean;
}

export default {
  summary: 'record a few seconds of every available module, and report each verdict',
  configure: (command) =>
    command
      .option('--out <dir>', 'the folder for the report (default: survey, in the data folder)')
      .option('--unit <name>', "only this unit's modules")
      .option('--module <name>', 'only this module')
      .option('--duration <seconds>', 'how long to record each at least', parsedAs(number(1, 3000)), 4)
      .option('--seed <n>', 'decides the settings and themes', parsedAs(seed), 1)
      .option(
        '--jobs <n>',
        'how many to record at once (default: one for each core)',
        parsedAs(integer(1, 256)),
      )
      .option('--shard <i/n>', 'only part I of N, to spread a survey over machines', parsedAs(shard))
      .option('--settings', 'also record each setting at two values, and report those that change nothing')
      .option('--fresh', 'record again what the folder already has, instead of resuming'),
  async run(app, options) {
    const { config, context, print } = app;
    const { unit, module, seed, duration: seconds, shard = null, settings = false, fresh = false } = options;
    const all = await picksFor({ unit, module }, seed, app);
    const picks = shard ? shareOf(all, shard) : all;
    const results = new Results(resolve(options.out ?? join(config.paths.data, 'survey')));
    const jobs = options.jobs ?? availableParallelism();
    const { modules, resumed } = await survey({ picks, results, seconds, settings, fresh, jobs }, app);
    const report = reportOf({ image: all[0]!.image.kind, seed, seconds, shard }, modules);
    const paths = await writeReport(results.dir, report);
    print(summary(report, resumed, paths), report);
    if (report.totals.error === 0) return EXIT.done;
    context.log.error(`Modules that could not be recorded: ${report.totals.error}. See ${paths.sheet}`);
    return EXIT.failed;
  },
} satisfies CommandDefinition<Options>;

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
