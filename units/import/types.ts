import type { UnitDefinition } from 'dotscr';

/** The types of src/plugins/units/package.ts, which the package does not export by name. */
export type Package = NonNullable<UnitDefinition['packages']>[number];
export type AddOns = NonNullable<Package['addOns']>;
export type ModuleFile = Parameters<AddOns['read']>[0];
