import { accessSync, constants, statSync } from 'node:fs';
import { copyFile } from 'node:fs/promises';
import { dirname, extname, resolve } from 'node:path';
import { InvalidArgumentError } from 'commander';
import { convertClip } from '../steps/encode/convert.js';
import type { App } from './command.js';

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

/** Copies an MP4, or converts it if the name asks for that. */
export async function writeVideo(video: string, out: string, { config, context }: App): Promise<void> {
  if (extname(out).toLowerCase() === '.mp4') await copyFile(video, out);
  else await convertClip(video, out, { ffmpeg: config.paths.ffmpeg }, context);
}
