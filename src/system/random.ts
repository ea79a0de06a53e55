import { createHash } from 'node:crypto';

export interface Random {
  /** From 0 up to, but not including, 1. */
  fraction(): number;
  /** From `min` to `max`, both included. */
  integer(min: number, max: number): number;
  oneOf<T>(items: readonly T[]): T;
}

/**
 * A random sequence that depends only on the seed and the purpose. Each purpose has its own sequence, so an extra
 * draw for one does not affect the others. Stored seeds rely on these exact numbers.
 */
export function seededRandom(seed: number, purpose: string): Random {
  let count = 0;
  const fraction = (): number =>
    createHash('sha256').update(`${seed}/${purpose}/${count++}`).digest().readUIntBE(0, 6) / 2 ** 48;
  const integer = (min: number, max: number): number => min + Math.floor(fraction() * (max - min + 1));
  return {
    fraction,
    integer,
    oneOf<T>(items: readonly T[]): T {
      if (items.length === 0) throw new Error('there is nothing to choose from');
      return items[integer(0, items.length - 1)] as T;
    },
  };
}
