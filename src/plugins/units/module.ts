import type { Normal } from './normal.js';
import type { Setting } from './settings.js';

/** One saver in a unit. A unit may add fields of its own, which are passed back to its `create`. */
export interface ModuleDefinition {
  name: string;
  settings?: readonly Setting[];
  /** Files without which this module is never picked. A bare name may be in WINDOWS or WINDOWS/SYSTEM. */
  requires?: readonly string[];
  /** For an engine that lists its modules in a file: the module is picked only if `file` contains the text `as`. */
  listed?: { file: string; as: string };
  normal?: Normal;
  /** Set this to 256 if the module must not be picked on an image with 16 colours. */
  colours?: 256;
  /** A sentence that says what is on the screen, for people who cannot see it. */
  altText?: string;
  /** It can show words that could get an account reported, so it runs only if the owner names it. */
  ownerOnly?: boolean;
}

export interface ModuleName {
  unit: string;
  module: string;
}

/** A module and its weight in a random pick. */
export interface Candidate extends ModuleName {
  weight: number;
}

export function nameOf({ unit, module }: ModuleName): string {
  return `${unit}/${module}`;
}

/** Splits `UNIT` or `UNIT/MODULE`. A module's name may have a slash of its own, as Sound F/X does. */
export function splitName(name: string): { unit: string; module?: string } {
  const [unit = '', ...rest] = name.split('/');
  return { unit, module: rest.length > 0 ? rest.join('/') : undefined };
}
