import { accessSync, constants, statSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';

export const VIDEO_ENDINGS = ['.mp4', '.gif', '.webm'];

/** The parser of an option that names a file to write, so that a bad one is refused before recording. */
export function outFile(endings: string[]): (path: string) => string {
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
