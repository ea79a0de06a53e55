import * as v from 'valibot';
import type { ModuleDefinition } from './module.js';
import { normalSchema } from './normal.js';
import type { Setting } from './settings.js';
import type { UnitDefinition, UnitInstance } from './unit.js';

/** A module, with the settings and required files that its unit declares for all modules added to its own. */
export interface Module extends ModuleDefinition {
  settings: readonly Setting[];
  requires: readonly string[];
  /** The keys of the settings that a survey saw to have an effect. If this is set, the caption names no others. */
  seenToWork?: readonly string[];
}

/** A definition that has been checked, with its defaults filled in. */
export interface Unit extends UnitDefinition {
  weight: number;
  modules: readonly Module[];
}

const name = v.pipe(v.string(), v.nonEmpty());
const whole = v.pipe(v.number(), v.integer());
const natural = v.pipe(whole, v.minValue(0));

const setting = v.variant('kind', [
  v.pipe(
    v.object({ kind: v.literal('range'), key: name, min: whole, max: whole }),
    v.check(({ min, max }) => min <= max, 'min is above max'),
  ),
  v.object({ kind: v.literal('choice'), key: name, choices: v.array(v.unknown()) }),
  v.object({ kind: v.literal('text'), key: name, samples: v.pipe(v.array(v.string()), v.nonEmpty()) }),
]);

const parts = {
  settings: v.optional(v.array(setting)),
  requires: v.optional(v.array(name)),
  normal: normalSchema,
  altText: v.optional(v.string()),
};

const listed = v.optional(v.object({ file: name, as: name }));

const definition = v.object({
  name: v.pipe(v.string(), v.regex(/^[^\s/,]+$/, 'expected a name with no space, comma or slash')),
  fullname: name,
  author: name,
  weight: v.optional(v.pipe(v.number(), v.finite(), v.minValue(0))),
  payload: v.array(name),
  modules: v.optional(v.pipe(v.array(v.object({ name, listed, ...parts })), v.nonEmpty())),
  ...parts,
  create: v.function(),
});

const cue = v.strictObject({
  after: v.optional(v.pipe(v.string(), v.regex(/^[!-~]+$/, 'expected the end of a DOS path, in ASCII'))),
  delay: v.optional(v.pipe(natural, v.maxValue(3_600_000))),
  slowFolder: v.optional(v.pipe(v.string(), v.regex(/^[!-~]+$/, 'expected a DOS folder, in ASCII'))),
});

const instance = v.object({
  detail: v.optional(v.function()),
  followup: v.optional(v.function()),
  dosbox: v.optional(
    v.object({
      start: v.optional(v.union([v.literal('auto'), natural, cue])),
      cycles: v.optional(natural),
      engine: v.optional(v.literal(1)),
    }),
  ),
  normal: normalSchema,
  files: v.optional(v.record(name, v.union([v.function(), v.array(v.function())]))),
  filesCustom: v.optional(v.record(name, v.function())),
});

/** Checks a unit file's default export, since an owner's file is loaded without a type check. */
export function toUnit(exported: unknown): Unit {
  assertShape(definition, exported, 'its default export');
  const unit = withDefaults(exported as UnitDefinition);
  assertDistinct(unit.modules, ({ name }) => name, 'module');
  for (const { settings } of unit.modules) assertDistinct(settings, ({ key }) => key, 'setting');
  return unit;
}

export function withDefaults(unit: UnitDefinition): Unit {
  const modules = (unit.modules ?? [{ name: unit.fullname }]).map((module) => ({
    colours: unit.colours,
    altText: unit.altText,
    ...module,
    settings: [...(module.settings ?? []), ...(unit.settings ?? [])],
    requires: [...(unit.requires ?? []), ...(module.requires ?? [])],
  }));
  return { ...unit, weight: unit.weight ?? 1, modules };
}

export function toInstance(created: unknown): UnitInstance {
  assertShape(instance, created, 'the result of create()');
  return created as UnitInstance;
}

export function assertShape(schema: v.GenericSchema, value: unknown, what: string): void {
  const [issue] = v.safeParse(schema, value, { abortEarly: true }).issues ?? [];
  if (!issue) return;
  const path = v.getDotPath(issue);
  throw new Error(
    path && issue.input === undefined ? `${what} lacks ${path}` : `${path ?? what}: ${issue.message}`,
  );
}

function assertDistinct<T>(items: readonly T[], nameOf: (item: T) => string, what: string): void {
  const names = items.map(nameOf);
  const lower = names.map((each) => each.toLowerCase());
  const twice = names.find((each, index) => lower.indexOf(each.toLowerCase()) !== index);
  if (twice !== undefined) throw new Error(`the ${what} "${twice}" is declared twice`);
}
