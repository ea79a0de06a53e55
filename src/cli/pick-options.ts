import { type Command, InvalidArgumentError } from 'commander';
import { seed } from '../config/fields.js';
import type { PickRequest } from '../steps/pick/shortlist.js';
import { parsedAs } from './command.js';

export interface PickOptions {
  unit?: string;
  module?: string;
  set?: Record<string, string>;
  seed?: number;
}

/** The options that `run` and `stage` share. */
export function addPickOptions(command: Command): Command {
  return command
    .option('--unit <name>', 'the unit to use, instead of a random one')
    .option('--module <name>', 'the module to use')
    .option('--set <key=value>', 'fix a setting, or Wallpaper, Pattern or Scheme; repeatable', addSetting)
    .option('--seed <n>', 'decides whatever is left to chance', parsedAs(seed));
}

export function pickRequestOf({ unit, module, set, seed }: PickOptions): PickRequest & { seed?: number } {
  return { unit, module, settings: set, seed };
}

function addSetting(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Expected KEY=VALUE, such as Density=200.');
  return { ...earlier, [pair.slice(0, equals).trim()]: pair.slice(equals + 1) };
}
