export interface ModuleName {
  unit: string;
  module: string;
}

/** A module and its share of the pick. */
export interface Candidate extends ModuleName {
  weight: number;
}

export function nameOf({ unit, module }: ModuleName): string {
  return `${unit}/${module}`;
}
