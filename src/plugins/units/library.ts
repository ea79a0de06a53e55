import { existsSync, readFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import * as v from 'valibot';
import type { Logger } from '../../system/context.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { sameName, suggest } from '../../system/names.js';
import { codeRoot, packagePath } from '../../system/package-root.js';
import { codeFiles, importShipped, importUserCode } from '../user-code.js';
import { nameOf } from './module.js';
import type { AddOnModule } from './package.js';
import type { UnitDefinition } from './unit.js';
import { assertShape, toUnit, type Unit, withDefaults } from './validate.js';

interface BrokenUnit {
  /** The file's name without its extension. The unit's own name is unknown, since it could not be loaded. */
  name: string;
  problem: string;
}

export interface Library {
  /** Sorted by name. */
  units: Unit[];
  broken: BrokenUnit[];
}

/** Loads the package's units and then the owner's, which replace those of the same name. */
export async function loadLibrary(userFolder: string): Promise<Library> {
  const shipped = await shippedUnits();
  const users = await Promise.all(codeFiles(userFolder).map((file) => userUnit(file, shipped)));
  const loaded = [...shipped, ...users];
  const byName = new Map<string, Unit>();
  for (const unit of loaded) if (!('problem' in unit)) byName.set(unit.name.toUpperCase(), unit);
  const broken = loaded.filter((unit) => 'problem' in unit);
  // The owner's broken file was meant to replace the shipped unit of that name, so that one is left out too.
  for (const { name } of broken) byName.delete(name.toUpperCase());
  return { units: [...byName].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, unit]) => unit), broken };
}

export function warnAboutBroken({ broken }: Library, log: Logger): void {
  for (const { problem } of broken) log.warn(`${problem} It is skipped.`);
}

export function findUnit({ units, broken }: Library, name: string): Unit {
  const problem = broken.find((unit) => sameName(unit.name, name))?.problem;
  if (problem) throw new UsageError(problem);
  const found =
    units.find((unit) => sameName(unit.name, name)) ?? units.find((unit) => sameName(unit.fullname, name));
  if (found) return found;
  throw unknownUnit(units, name);
}

/** The suggestions include modules, since people often give a module's name where a unit's is expected. */
export function unknownUnit(units: Unit[], name: string): UsageError {
  const names = [...units.map((unit) => unit.name), ...moduleNames(units)];
  const unknown = `Unknown unit "${name}". ${suggest(name, names)}`.trim();
  return new UsageError(`${unknown} "dotscr list-units" shows them all.`);
}

/** Each module as `UNIT/MODULE`. */
export function moduleNames(units: Unit[]): string[] {
  return units.flatMap((unit) => unit.modules.map(({ name }) => nameOf({ unit: unit.name, module: name })));
}

/**
 * Shipped units are not validated here, since the compiler and the tests check them. The build bundles them into
 * one file, which loads faster.
 */
export async function shippedUnits(): Promise<Unit[]> {
  const joined = join(codeRoot, 'units.js');
  const definitions = await (existsSync(joined)
    ? importShipped(joined)
    : Promise.all(codeFiles(join(codeRoot, 'units')).map(importShipped)));
  return withSurveyResults((definitions as UnitDefinition[]).map(withDefaults));
}

async function userUnit(file: string, shipped: Unit[]): Promise<Unit | BrokenUnit> {
  try {
    const exported = await importUserCode(file);
    return toUnit(isAddOn(exported) ? fromAddOn(exported, shipped) : exported);
  } catch (error) {
    const cause = messageOf(error).replace(/\s+/g, ' ').trim().replace(/\.$/, '');
    return { name: basename(file, extname(file)), problem: `The unit file ${file} is broken: ${cause}.` };
  }
}

/** A unit with no `create` of its own. It adds a module to a shipped unit's engine, such as After Dark. */
export interface AddOn extends Pick<UnitDefinition, 'name' | 'fullname' | 'author' | 'payload' | 'altText'> {
  /** The zip that holds the engine. */
  addOnFor: string;
  module: AddOnModule;
  sensitive?: boolean;
}

const addOnShape = v.object({
  addOnFor: v.string(),
  payload: v.array(v.string()),
  module: v.object({ name: v.string(), file: v.string() }),
});

function isAddOn(exported: unknown): exported is AddOn {
  return typeof exported === 'object' && exported !== null && 'addOnFor' in exported;
}

function fromAddOn(addOn: AddOn, shipped: Unit[]): UnitDefinition {
  assertShape(addOnShape, addOn, 'its default export');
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
  throw new Error(`addOnFor: ${addOnFor} does not contain an engine that modules can be added to`);
}

/** By unit, and then by module. */
type ByModule<T> = Record<string, Record<string, T | undefined> | undefined>;

/** Adds what surveys of the shipped modules found: alt text, and which settings have an effect. */
function withSurveyResults(units: Unit[]): Unit[] {
  const sentences = readByModule<string>('alt-text.json');
  const keys = readByModule<string[]>('seen-to-work.json');
  return units.map((unit) => ({
    ...unit,
    modules: unit.modules.map((module) => ({
      ...module,
      altText: sentences[unit.name]?.[module.name],
      seenToWork: keys[unit.name]?.[module.name],
    })),
  }));
}

function readByModule<T>(name: string): ByModule<T> {
  return JSON.parse(readFileSync(packagePath(`units/${name}`), 'utf8')) as ByModule<T>;
}
