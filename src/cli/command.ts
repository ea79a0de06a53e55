import { type Command, InvalidArgumentError } from 'commander';
import * as v from 'valibot';
import type { Config } from '../config/config.js';
import type { Field } from '../config/fields.js';
import type { App } from '../pipeline/app.js';
import type { Mode } from '../plugins/extensions/hooks.js';
import type { Host } from './host.js';

/** The flags that every command takes. */
export interface GlobalFlags {
  config?: string;
  payloads?: string;
  ext?: string[];
  json?: boolean;
  quiet?: boolean;
  verbose?: boolean;
  logFormat?: Config['log']['format'];
}

/** The default export of each file in `commands/`. The file's name is the command's name. */
export interface CommandDefinition<Flags = object> {
  summary: string;
  /** Set by the commands that call the extensions' `start` and `shutdown` hooks. */
  mode?: Mode;
  /** The file that `--config` names need not exist yet. */
  createsConfig?: boolean;
  /** The accounts are left unread, so that an incomplete one does not stop the command. */
  skipsAccounts?: boolean;
  /** Declares the command's own arguments and options. */
  configure?(command: Command): void;
  /** Resolves to the exit code, or to nothing for 0. A thrown `Failure` is logged, and sets the exit code. */
  run(app: App, options: Flags & GlobalFlags, args: string[], host: Host): Promise<number | void>;
}

/** The help text of an argument that names an archived run. */
export const RUN_HELP = 'a run id, the start of one, "last" or "next"';

/** Makes an option's parser from a configuration field, so that both take the same values. */
export function parsedAs<T>(field: Field<T>): (value: string) => T {
  return (value) => {
    const result = v.safeParse(field, value);
    if (result.success) return result.output;
    throw new InvalidArgumentError(`Expected ${result.issues[0].message}.`);
  };
}

/** The parser of an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** Lines of aligned columns. */
export function table(rows: string[][]): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const line = (row: string[]): string => row.map((cell, i) => cell.padEnd(widths[i] ?? 0)).join('  ');
  return rows.map((row) => line(row).trimEnd()).join('\n');
}
