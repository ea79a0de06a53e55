import { findProgram } from '../../system/child.js';
import { Failure, messageOf } from '../../system/errors.js';
import { type ScheduledJob, runProgram, type Scheduler } from './job.js';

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
    await runProgram(['crontab', '-'], {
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
    // With another home, the same name stands for another configuration.
    installedCommand: words.includes(`HOME=${job.variables.HOME}`) ? words : [],
    // The rest of a line that the owner wrote may hold a secret.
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
 * Quotes a word for cron and then the shell. Crons differ in whether they remove the backslash from `\%` and
 * `\\`. So `\%` goes outside the quotes, where the shell would remove it too, and no two backslashes touch.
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
  const content = await runProgram(['crontab', '-l']).catch((error) => {
    // The exit code is 1 for every failure. Taking another one for "none yet" would wipe the crontab.
    if (/no crontab for|can't open '[^']*': No such file/.test(messageOf(error))) return Buffer.alloc(0);
    throw error;
  });
  const lines = content.toString('latin1').split('\n');
  if (lines.at(-1) === '') lines.pop();
  return lines.map((line) => Buffer.from(line, 'latin1'));
}
