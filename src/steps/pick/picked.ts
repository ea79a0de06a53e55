import type { ModuleName } from '../../plugins/units/module-name.js';
import type { Module, Unit } from '../../plugins/units/validate.js';
import type { Image, Zip } from '../../windows/image.js';

/** A module and its unit. */
export interface Entry {
  unit: Unit;
  module: Module;
}

/** The result of the pick step. */
export interface Picked extends Entry {
  image: Image;
  seed: number;
}

/** What to unpack, in order. The demo image holds all of its savers itself. */
export function zipsFor(unit: Pick<Unit, 'payload'>, image: Image): Zip[] {
  const payload = unit.payload.flatMap((name) => {
    const path = image.zips.get(name.toLowerCase());
    return path ? [{ name, path }] : [];
  });
  return [image.main, ...payload];
}

export function namesOf({ unit, module }: Entry): ModuleName {
  return { unit: unit.name, module: module.name };
}
