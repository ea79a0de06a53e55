import { findProgram } from '../../system/child.js';
import { Failure, messageOf } from '../../system/errors.js';
import { type ScheduledJob, runSchedulerCommand, type Scheduler } from './job.js';

/** The user's crontab. Throws a `Failure` that says why, if it cannot be used. */
export async function openCron(job: ScheduledJob): Promise<Scheduler> {
  if (!findProgram('crontab'))
    throw new Failure('cron is not installed (on Debian: sudo apt-get install cron)');
  const isActive = (line: string): boolean => !/^\s*#/.test(line);
  const isOurs = (line: string): boolean => isActive(line) && line.trimEnd().endsWith(` # ${job.name}`);
  // A line that ends in another job's name belongs to another bot.
  const isHandWritten = (line: string): boolean =>
    isActive(line) && /dotscr\S*\s(.*\s)?(run|daemon)\b/.test(line) && !/ # dotscr-run\S*\s*$/.test(line);

  /** Reads the crontab afresh, since the owner may have edited it while a question was open. */
  async function replaceOurs(replacement: Buffer[]): Promise<void> {
    const lines = await readCrontab();
    const index = lines.findIndex((line) => isOurs(String(line)));
    const others = lines.filter((line) => !isOurs(String(line)));
    others.splice(index < 0 ? others.length : index, 0, ...replacement);
    await runSchedulerCommand(['crontab', '-'], {
      input: Buffer.concat(others.flatMap((line) => [line, Buffer.from('\n')])),
    });
  }

  const lines = (await readCrontab()).map(String);
  const installed = lines.find(isOurs);
  const words = wordsOf(installed ?? '');
  return {
    label: 'a crontab line',
    preview: (hours) => cronLine(job, hours),
    installed,
    // A line with a different HOME uses a different configuration, so it belongs to another bot.
    installedCommand: words.includes(`HOME=${job.variables.HOME}`) ? words : [],
    // Only the line's number is shown, since a line that the owner wrote may contain a secret.
    otherJobs: lines.flatMap((line, index) =>
      isHandWritten(line) ? [`line ${index + 1} of your crontab`] : [],
    ),
    async install(hours) {
      await replaceOurs([Buffer.from(cronLine(job, hours))]);
      return { note: 'A good run prints nothing. Cron mails you any error, if this machine can send mail.' };
    },
    remove: () => replaceOurs([]),
  };
}

export function cronLine({ name, command, variables }: ScheduledJob, hours: number): string {
  const assignments = Object.entries(variables).map(([key, value]) => `${key}=${quote(value)}`);
  const words = [...assignments, ...command.map(quote), '--quiet'];
  return `0 ${hours === 24 ? '12' : `*/${hours}`} * * * ${words.join(' ')} # ${name}`;
}

/**
 * Quotes a word for cron and then the shell. Versions of cron differ in whether they remove the backslash from `\%`
 * and `\\`. So `\%` goes outside the quotes, where the shell removes it if cron did not, and each backslash is
 * quoted separately.
 */
function quote(word: string): string {
  return word.replace(/[%']|\\|[^%'\\]+/g, (part) => {
    if (part === '%' || part === "'") return `\\${part}`;
    return /^[\w/.,:@+-]+$/.test(part) ? part : `'${part}'`;
  });
}

/** Undoes `quote` for each word of a line. */
function wordsOf(line: string): string[] {
  const words = line.match(/(?:'[^']*'|\\.|[^\s'\\])+/g) ?? [];
  return words.map((word) => word.replace(/'([^']*)'|\\(.)/g, '$1$2'));
}

/** The lines stay bytes, because a crontab may be in any encoding. */
async function readCrontab(): Promise<Buffer[]> {
  const content = await runSchedulerCommand(['crontab', '-l']).catch((error) => {
    // The exit code is 1 for every failure, so only the message tells that there is no crontab yet. Treating any
    // other failure as an empty crontab would overwrite the owner's.
    if (/no crontab for|can't open '[^']*': No such file/.test(messageOf(error))) return Buffer.alloc(0);
    throw error;
  });
  const lines = content.toString('latin1').split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines.map((line) => Buffer.from(line, 'latin1'));
}
