import * as v from 'valibot';
import { sameName } from '../../system/names.js';
import type { AddOnModule } from './package.js';
import type { UnitDefinition } from './unit.js';
import { assertShape, type Unit } from './validate.js';

/** A unit that has no `create` of its own: one more module for the engine of a shipped unit. */
export interface AddOn extends Pick<UnitDefinition, 'name' | 'fullname' | 'author' | 'payload' | 'altText'> {
  /** The zip that holds the engine. */
  addOnFor: string;
  module: AddOnModule;
  sensitive?: boolean;
}

const shape = v.object({
  addOnFor: v.string(),
  payload: v.array(v.string()),
  module: v.object({ name: v.string(), file: v.string() }),
});

export function isAddOn(exported: unknown): exported is AddOn {
  return typeof exported === 'object' && exported !== null && 'addOnFor' in exported;
}

export function fromAddOn(addOn: AddOn, shipped: Unit[]): UnitDefinition {
  assertShape(shape, addOn, 'its default export');
  const { addOnFor, module, sensitive, ...own } = addOn;
  for (const { packages = [], payload, requires, create } of shipped) {
    const engine = packages.find(({ zip, addOns }) => addOns && sameName(zip, addOnFor));
    if (!engine?.addOns) continue;
    return {
      ...own,
      payload: [...payload.slice(0, payload.indexOf(engine.zip) + 1), ...own.payload],
      requires,
      modules: [engine.addOns.declare(module)],
      create: (run) => ({ ...create(run), sensitive }),
    };
  }
  throw new Error(`addOnFor: ${addOnFor} holds no engine that takes modules`);
}
