import * as v from 'valibot';
import type { AskingHooks, ChainedHooks, HookName } from './hooks.js';

const seconds = v.optional(v.pipe(v.number(), v.finite()));
const edits = v.optional(v.record(v.string(), v.union([v.function(), v.array(v.function())])));
const corners = ['top-left', 'top-right', 'bottom-left', 'bottom-right', 'center'];

const RESULTS: Partial<Record<HookName, v.GenericSchema>> = {
  candidates: v.array(
    v.object({ unit: v.string(), module: v.string(), weight: v.pipe(v.number(), v.finite(), v.minValue(0)) }),
  ),
  files: v.array(v.object({ files: edits, filesCustom: v.optional(v.record(v.string(), v.function())) })),
  video: v.object({
    overlays: v.array(
      v.object({
        text: v.string(),
        position: v.optional(v.picklist(corners)),
        from: seconds,
        until: seconds,
      }),
    ),
    filters: v.array(v.string()),
  }),
  post: v.object({
    caption: v.string(),
    followup: v.nullable(v.string()),
    altText: v.string(),
    sensitive: v.boolean(),
    warning: v.nullable(v.string()),
  }),
  verdict: v.variant('accept', [
    v.object({ accept: v.literal(true) }),
    v.object({ accept: v.literal(false), reason: v.string() }),
  ]),
  classify: v.string(),
  mention: v.unknown(),
  secret: v.string(),
} satisfies Record<keyof ChainedHooks | keyof AskingHooks, v.GenericSchema>;

/** Throws unless a hook's result is usable, so that the error names the hook rather than a later step. */
export function checkResult(hook: HookName, result: unknown): void {
  const schema = RESULTS[hook];
  if (!schema || result === undefined || result === false) return;
  const [issue] = v.safeParse(schema, result, { abortEarly: true }).issues ?? [];
  if (!issue) return;
  // What was found is left out: it may be a secret.
  const path = v.getDotPath(issue);
  throw new Error(`its result is wrong${path ? ` at ${path}` : ''}, expected ${issue.expected}`);
}
