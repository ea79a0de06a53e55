import { basename } from 'node:path';
import type { Output, Plan } from './report.js';

/** One plan of several, of the kind of the first that writes anything. Of two files for one path, the first counts. */
export function mergePlans(plans: Plan[]): Plan {
  const outputs = new Map<string, Output>();
  const clashes = new Set<string>();
  for (const output of plans.flatMap((plan) => plan.outputs)) {
    const earlier = outputs.get(output.path.toLowerCase());
    if (!earlier) outputs.set(output.path.toLowerCase(), output);
    else if (!earlier.content.equals(output.content)) clashes.add(basename(output.path));
  }
  const all = (key: 'found' | 'changes' | 'warnings'): string[] => [
    ...new Set(plans.flatMap((plan) => plan[key])),
  ];
  const clashNote =
    `The input gives ${[...clashes].join(', ')} more than once, with other content. ` +
    'The first was taken; import another by itself, with --force or --name.';
  const units = plans.flatMap((plan) => plan.units ?? []);
  const windows = plans.find((plan) => plan.windows)?.windows;
  return {
    kind: plans.find((plan) => plan.outputs.length > 0)!.kind,
    found: all('found'),
    changes: all('changes'),
    warnings: [...all('warnings'), ...(clashes.size > 0 ? [clashNote] : [])],
    ...(windows && { windows }),
    ...(units.length > 0 && {
      units: units.filter(({ name }, i) => units.findIndex((unit) => unit.name === name) === i),
    }),
    outputs: [...outputs.values()],
  };
}
