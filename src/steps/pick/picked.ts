import type { ModuleName } from '../../plugins/units/module.js';
import type { Module, Unit } from '../../plugins/units/validate.js';
import type { Image, Zip } from '../../windows/image.js';

export interface UnitModule {
  unit: Unit;
  module: Module;
}

/** The result of the pick step. */
export interface Picked extends UnitModule {
  image: Image;
  seed: number;
}

/** The zips to unpack, in order. The demo image contains its savers, so a missing zip is skipped. */
export function zipsFor(unit: Pick<Unit, 'payload'>, image: Image): Zip[] {
  const payload = unit.payload.flatMap((name) => {
    const path = image.zips.get(name.toLowerCase());
    return path ? [{ name, path }] : [];
  });
  return [image.main, ...payload];
}

export function namesOf({ unit, module }: UnitModule): ModuleName {
  return { unit: unit.name, module: module.name };
}
