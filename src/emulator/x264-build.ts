import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { findProgram, outputTail, runChild } from '../system/child.js';
import { messageOf } from '../system/errors.js';
import { packagePath } from '../system/package-root.js';
import { flush, replaceBy } from '../system/replace-file.js';

const SOURCE = packagePath('patches', 'x264', 'encode.cpp');

/** The path of our program that feeds libx264, or why there is none. Without it FFmpeg feeds x264, more slowly. */
export type X264Program = { path: string; problem?: undefined } | { path?: undefined; problem: string };

/** Builds the program if the cache has none that runs, as after an upgrade of libx264. That takes a second or two. */
export async function ensureX264(cache: string, signal: AbortSignal): Promise<X264Program> {
  const hash = createHash('sha256').update(process.arch).update(readFileSync(SOURCE)).digest('hex');
  const path = join(cache, `x264-${hash.slice(0, 12)}`);
  if (findProgram(path) && (await runChild(path, [], { signal, minutes: 1 })).ok) return { path };
  try {
    await mkdir(cache, { recursive: true });
    await replaceBy(path, (draft) => compile(draft, signal));
    return { path };
  } catch (error) {
    signal.throwIfAborted();
    return {
      problem:
        `Encoding is slower, because the program that feeds x264 could not be built in ${cache} ` +
        `(${messageOf(error)}). It needs the Debian packages g++ and libx264-dev.`,
    };
  }
}

async function compile(output: string, signal: AbortSignal): Promise<void> {
  const commands = [['g++', '-O2', '-s', '-o', output, SOURCE, '-lx264'], [output]];
  for (const [program, ...args] of commands) {
    const end = await runChild(program!, args, { signal, minutes: 5 });
    if (!end.ok) throw new Error(/\berror: .*/.exec(end.output)?.[0] ?? outputTail(end, 1));
  }
  await flush(output);
}
