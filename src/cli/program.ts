import { readdirSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { logFormat } from '../config/sections.js';
import type { App } from '../pipeline/app.js';
import { ExtensionFailure } from '../plugins/extensions/guard.js';
import { EXIT, exitCodeOf, explain, UsageError } from '../system/errors.js';
import { suggest } from '../system/names.js';
import { packageInfo } from '../system/package-root.js';
import { collect, type CommandDefinition, type GlobalFlags, parsedAs } from './command.js';
import type { Host } from './host.js';
import { openApp, runApp } from './open-app.js';
import { Terminal } from './terminal.js';

const COMMANDS = new URL('commands/', import.meta.url);
/** Releases up to 0.3 had no commands of these names, so an extension's command of the same name takes priority. */
const OVERRIDABLE = ['show', 'edit', 'upcoming', 'unpost'];

/** Runs the command that `argv` names, and resolves to its exit code. An error is logged, never thrown. */
export async function runProgram(argv: string[], host: Host): Promise<number> {
  let terminal = new Terminal({}, host);
  try {
    const globalParser = baseProgram(host);
    const { operands, unknown } = globalParser.parseOptions(argv);
    terminal = new Terminal(globalParser.opts<GlobalFlags>(), host);
    const [name = 'help', ...rest] = operands;
    const code = await runCommand(name, [...rest, ...unknown], argv, terminal);
    await terminal.flush();
    return code;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode && EXIT.usage;
    terminal.error(explain(error));
    return exitCodeOf(error);
  }
}

/** Runs a built-in command or an extension's. `args` is `argv` without the command's name and the global flags. */
async function runCommand(name: string, args: string[], argv: string[], terminal: Terminal): Promise<number> {
  const builtIn = readdirSync(COMMANDS).flatMap((file) => /^([\w-]+)\.[jt]s$/.exec(file)?.[1] ?? []);
  const open = (definition: CommandDefinition): Promise<App> => openApp(definition, terminal);
  if (name === 'help') return runBuiltIn(builtIn, argv, terminal, open);
  if (builtIn.includes(name) && !OVERRIDABLE.includes(name)) return runBuiltIn([name], argv, terminal, open);

  // An extension may have added a command of this name, which is known only once the extensions are loaded.
  const app = await openApp({}, terminal);
  if (builtIn.includes(name) && !app.extensions.commands.has(name))
    return runBuiltIn([name], argv, terminal, async () => app);
  return runExtensionCommand(name, args, builtIn, app);
}

function baseProgram({ stdout, stderr }: Host): Command {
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
    .configureOutput({ writeOut: (text) => stdout.write(text), writeErr: (text) => stderr.write(text) })
    .exitOverride();
}

/** Imports only the commands in `names`, so that a command starts quickly. `appFor` is called only if one runs. */
async function runBuiltIn(
  names: string[],
  argv: string[],
  terminal: Terminal,
  appFor: (definition: CommandDefinition) => Promise<App>,
): Promise<number> {
  const { flags } = terminal;
  const program = baseProgram(terminal.host);
  let code: number = EXIT.done;
  for (const name of names) {
    const definition: CommandDefinition = (await import(new URL(`${name}.js`, COMMANDS).href)).default;
    const command = program.command(name).description(definition.summary);
    definition.configure?.(command);
    command.action(async () => {
      const app = await appFor(definition);
      const options = { ...command.opts(), ...flags };
      const work = (): Promise<number | void> => definition.run(app, options, command.args, terminal.host);
      code = (await runApp(app, definition.mode, work)) ?? EXIT.done;
    });
  }
  await program.parseAsync(argv, { from: 'user' });
  return code;
}

/** Runs a command that an extension added. Unlike a hook, it has no time-out. */
async function runExtensionCommand(
  name: string,
  args: string[],
  builtIn: string[],
  app: App,
): Promise<number> {
  return runApp(app, undefined, async () => {
    const { commands } = app.extensions;
    const command = commands.get(name);
    if (!command)
      throw new UsageError(`Unknown command "${name}". ${suggest(name, [...builtIn, ...commands.keys()])}`);
    try {
      await (args.includes('--help') ? app.print(command.summary, command.summary) : command.run(args));
    } catch (error) {
      if (error instanceof UsageError) throw error;
      throw new ExtensionFailure(command.extension, `its command "${name}"`, error);
    }
    return EXIT.done;
  });
}
