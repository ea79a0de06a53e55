import { runProgram } from './program.js';
import { abortOnSignals } from './signals.js';

/** Runs the command line in this process, and then ends the process. */
export async function main(argv: string[]): Promise<never> {
  const { stdout, stderr } = process;
  // A failed write is no reason to stop half-way through a post. `runProgram` reports it at the end.
  for (const stream of [stdout, stderr]) stream.on('error', () => {});
  const environment = { ...process.env };
  // Secrets may be in these variables, and must not reach a child process that an extension or a library starts.
  for (const name of Object.keys(environment)) if (name.startsWith('DOTSCR_')) delete process.env[name];

  const host = { environment, stdout, stderr, now: () => new Date(), signal: abortOnSignals() };
  const code = await runProgram(argv, host);
  await Promise.all([stdout, stderr].map((stream) => new Promise((done) => stream.write('', done))));
  process.exit(code);
}
