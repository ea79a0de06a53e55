import { randomUUID } from 'node:crypto';
import { accessSync, constants, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { cp, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { findProgram, outputTail, ranOutOfSpace, runChild } from '../system/child.js';
import type { Context } from '../system/context.js';
import { Failure, messageOf } from '../system/errors.js';
import { flush } from '../system/replace-file.js';
import { CONFIGURE_ARGUMENTS, OWN_SOURCE, patchFiles } from './build-inputs.js';
import { buildDiskFull, obtainSource } from './source.js';

/** How many files `make` compiles, for the progress bar. */
const SOURCE_FILES = 130;
const MEMORY_PER_COMPILER = 700 << 20;

/** Programs and headers, each with its Debian package. */
const PROGRAMS = { 'g++': 'g++', make: 'make', patch: 'patch', tar: 'tar', 'sdl-config': 'libsdl1.2-dev' };
const HEADERS = { 'png.h': 'libpng-dev', 'zlib.h': 'zlib1g-dev' };

interface Prerequisite {
  /** A program or a header. */
  name: string;
  debianPackage: string;
}

/** Builds the emulator into `binary`, which is replaced atomically. The caller holds the cache's lock. */
export async function buildEmulator(
  binary: string,
  source: string | undefined,
  context: Context,
): Promise<void> {
  await requirePrerequisites(context.signal);
  const cache = dirname(binary);
  const work = join(cache, 'build');
  const tree = join(work, 'dosbox');
  const clear = (): Promise<void> => rm(work, { recursive: true, force: true, maxRetries: 5 });
  const step = async (program: string, args: string[], onOutput?: (text: string) => void): Promise<void> => {
    const end = await runChild(program, args, { cwd: tree, signal: context.signal, minutes: 90, onOutput });
    if (end.ok) return;
    if (ranOutOfSpace(end)) throw buildDiskFull(cache);
    const log = join(cache, 'build.log');
    // configure refers to its config.log, which is deleted with the build's folder.
    const details = program === 'sh' ? await readFile(join(tree, 'config.log'), 'utf8').catch(() => '') : '';
    await writeFile(log, end.output + details);
    const reason = end.output.match(/\berror: .*/g)?.at(-1) ?? outputTail(end, 1);
    throw new Failure(`Building DOSBox failed in ${program} (${end.how}; ${reason}). See ${log}.`);
  };

  // A killed build may have left its folder behind.
  await clear();
  try {
    await mkdir(tree, { recursive: true });
    const tarball = source ?? (await obtainSource(cache, work, context));
    context.log.info('Building DOSBox with our patches. This happens once and takes a few minutes.');
    await step('tar', ['-xz', '--no-same-owner', '--strip-components=1', '-f', resolve(tarball)]);
    for (const patch of patchFiles()) await step('patch', ['-p1', '--batch', '--fuzz=0', '-i', patch]);
    await cp(OWN_SOURCE, join(tree, 'src/dotscr'), { recursive: true });
    await step('sh', ['./configure', ...CONFIGURE_ARGUMENTS]);
    const progress = context.progress('Building DOSBox', SOURCE_FILES);
    let started = 0;
    await step('make', ['-f', 'src/dotscr/Makefile', `-j${parallelJobs()}`], (text) => {
      started += text.split(' -c -o ').length - 1;
      progress.update(Math.min(started, SOURCE_FILES));
    }).finally(() => progress.stop());
    await flush(join(tree, 'dosbox'));
    await rename(join(tree, 'dosbox'), binary);
  } finally {
    await clear();
  }
}

/** What building the emulator needs and this machine lacks. */
export async function missingPrerequisites(signal: AbortSignal): Promise<Prerequisite[]> {
  const missing = Object.entries(PROGRAMS).filter(([program]) => !findProgram(program));
  for (const entry of Object.entries(HEADERS)) {
    const args = ['-E', '-x', 'c++', '-include', entry[0], '-o', '/dev/null', '/dev/null'];
    if (!(await runChild('g++', args, { signal, minutes: 1 })).ok) missing.push(entry);
  }
  return missing.map(([name, debianPackage]) => ({ name, debianPackage }));
}

/** Throws unless a program can be written to the cache and run from there. */
export function requireUsableCache(cache: string): void {
  const probe = join(cache, `probe-${randomUUID()}`);
  const advice = 'Set [paths] cache to a folder that is writable and not mounted noexec.';
  try {
    mkdirSync(cache, { recursive: true });
    writeFileSync(probe, '#!/bin/sh\n', { mode: 0o700 });
  } catch (error) {
    throw new Failure(`Cannot build DOSBox in ${cache} (${messageOf(error)}). ${advice}`);
  }
  try {
    // The file's mode does not show a noexec mount, but access(2) does.
    accessSync(probe, constants.X_OK);
  } catch {
    throw new Failure(`The file system of ${cache} does not let programs run. ${advice}`);
  } finally {
    rmSync(probe);
  }
}

async function requirePrerequisites(signal: AbortSignal): Promise<void> {
  const missing = await missingPrerequisites(signal);
  if (missing.length === 0) return;
  throw new Failure(
    `Building DOSBox needs ${missing.map(({ name }) => name).join(', ')}, which this machine lacks. ` +
      `On Debian run: apt-get install ${missing.map(({ debianPackage }) => debianPackage).join(' ')}`,
  );
}

function parallelJobs(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / MEMORY_PER_COMPILER)));
}
