import { accessSync, constants, statSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { seed } from '../config/fields.js';
import type { PickRequest } from '../steps/pick/shortlist.js';
import { parsedAs } from './command.js';

const OUT_ENDINGS = ['.mp4', '.gif', '.webm', '.png'];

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
    .option('--seed <n>', 'the seed for every random choice', parsedAs(seed));
}

/** The options that `run` and `replay` share. */
export function addOutputOptions(command: Command): Command {
  return command
    .option(
      '--out <file>',
      'also write the clip to this .mp4, .gif or .webm, or its first frame to a .png',
      outFile(OUT_ENDINGS),
    )
    .option('--keep-capture <file>', 'also write a lossless copy to this .mkv', outFile(['.mkv']));
}

export function pickRequestOf({ unit, module, set, seed }: PickOptions): PickRequest & { seed?: number } {
  return { unit, module, settings: set, seed };
}

function addSetting(pair: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new InvalidArgumentError('Expected KEY=VALUE, such as Density=200.');
  return { ...earlier, [pair.slice(0, equals).trim()]: pair.slice(equals + 1) };
}

/** The parser of an option that names a file to write, so that a bad one is refused before recording. */
function outFile(endings: string[]): (path: string) => string {
  return (path) => {
    const file = resolve(path);
    if (!endings.includes(extname(file).toLowerCase())) {
      throw new InvalidArgumentError(`Expected a name that ends in ${endings.join(' or ')}.`);
    }
    try {
      accessSync(`${dirname(file)}/.`, constants.W_OK);
    } catch {
      throw new InvalidArgumentError(`The folder ${dirname(file)} does not exist or cannot be written.`);
    }
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
      throw new InvalidArgumentError('It is a folder.');
    return file;
  };
}
