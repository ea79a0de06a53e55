import { statSync } from 'node:fs';
import type { ModuleName } from '../../plugins/units/module.js';
import type { Module, Unit } from '../../plugins/units/validate.js';
import type { PayloadHash } from '../../recipe.js';
import { hashFile, type Image, type Zip } from '../../windows/image.js';

export interface UnitModule {
  unit: Unit;
  module: Module;
}

/** The result of the pick step. */
export interface Picked extends UnitModule {
  image: Image;
  seed: number;
}

/** The zips to unpack, in order. A missing one is skipped, because the demo image has its savers built in. */
export function zipsFor(unit: Pick<Unit, 'payload'>, image: Image): Zip[] {
  const payload = unit.payload.flatMap((name) => {
    const path = image.zips.get(name.toLowerCase());
    return path ? [{ name, path }] : [];
  });
  return [image.main, ...payload];
}

const knownHashes = new Map<string, string>();

/** Hashes are cached until a zip changes, because picking and staging both ask for the same ones. */
export async function hashesOf(zips: Zip[]): Promise<PayloadHash[]> {
  const hashes = [];
  for (const { name, path } of zips) {
    const { ino, size, ctimeMs } = statSync(path);
    const key = [path, ino, size, ctimeMs].join();
    if (!knownHashes.has(key)) knownHashes.set(key, await hashFile(path));
    hashes.push({ name, sha256: knownHashes.get(key)! });
  }
  return hashes;
}

export function namesOf({ unit, module }: UnitModule): ModuleName {
  return { unit: unit.name, module: module.name };
}
