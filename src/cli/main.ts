import { readdirSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { logFormat } from '../config/sections.js';
import { ExtensionFailure } from '../plugins/extensions/guard.js';
import { EXIT, exitCodeOf, explain, UsageError } from '../system/errors.js';
import { suggest } from '../system/names.js';
import { packageInfo } from '../system/package-root.js';
import { collect, type CommandDefinition, type GlobalFlags, parsedAs } from './command.js';
import { openApp, runApp } from './open-app.js';
import { Terminal } from './terminal.js';

const COMMANDS = new URL('commands/', import.meta.url);

/** Runs the command line and ends the process. */
export async function main(argv: string[]): Promise<never> {
  // A reader that has gone away, such as `head`, is no reason to stop half-way through a post.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  let terminal = new Terminal({});
  let code: number;
  try {
    const globalParser = baseProgram();
    const { operands, unknown } = globalParser.parseOptions(argv);
    terminal = new Terminal(globalParser.opts<GlobalFlags>());
    const names = readdirSync(COMMANDS).flatMap((file) => /^([\w-]+)\.js$/.exec(file)?.[1] ?? []);
    const [name = 'help', ...rest] = operands;
    if (name === 'help') code = await runBuiltIn(names, argv, terminal);
    else if (names.includes(name)) code = await runBuiltIn([name], argv, terminal);
    else code = await runExtensionCommand(name, [...rest, ...unknown], names, terminal);
  } catch (error) {
    if (!(error instanceof CommanderError)) terminal.error(explain(error));
    code = error instanceof CommanderError ? error.exitCode && EXIT.usage : exitCodeOf(error);
  }
  await Promise.all(
    [process.stdout, process.stderr].map((out) => new Promise((done) => out.write('', done))),
  );
  process.exit(code);
}

function baseProgram(): Command {
  const { version, description } = packageInfo();
  return new Command('dotscr')
    .description(description)
    .version(version)
    .option('--config <file>', 'the configuration file')
    .option('--payloads <dir>', 'the folder with __main__.zip and the screensavers')
    .option('--ext <names>', 'extensions to load, by name or path, with commas between', collect)
    .option('--json', 'print the result as JSON')
    .option('--quiet', 'print nothing but warnings and errors')
    .option('--verbose', 'log every step')
    .option('--log-format <format>', 'plain, json, or auto: plain on a terminal', parsedAs(logFormat))
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
}

/** Only the commands in `names` are loaded, which keeps the light ones quick. */
async function runBuiltIn(names: string[], argv: string[], terminal: Terminal): Promise<number> {
  const { flags } = terminal;
  const program = baseProgram();
  let code: number = EXIT.done;
  for (const name of names) {
    const definition: CommandDefinition = (await import(new URL(`${name}.js`, COMMANDS).href)).default;
    const command = program.command(name).description(definition.summary);
    definition.configure?.(command);
    command.action(async () => {
      const app = await openApp(flags, definition, terminal);
      const options = { ...command.opts(), ...flags };
      code = (await runApp(app, definition.mode, () => definition.run(app, options, command.args))) ?? code;
    });
  }
  await program.parseAsync(argv, { from: 'user' });
  return code;
}

/** Runs a command that an extension added. Unlike a hook, it may take as long as it likes. */
async function runExtensionCommand(
  name: string,
  args: string[],
  builtIn: string[],
  terminal: Terminal,
): Promise<number> {
  const app = await openApp(terminal.flags, {}, terminal);
  return runApp(app, undefined, async () => {
    const { commands } = app.extensions;
    const command = commands.get(name);
    if (!command)
      throw new UsageError(`Unknown command "${name}". ${suggest(name, [...builtIn, ...commands.keys()])}`);
    try {
      await (args.includes('--help') ? terminal.print(command.summary, command.summary) : command.run(args));
    } catch (error) {
      if (error instanceof UsageError) throw error;
      throw new ExtensionFailure(command.extension, `its command "${name}"`, error);
    }
    return EXIT.done;
  });
}
