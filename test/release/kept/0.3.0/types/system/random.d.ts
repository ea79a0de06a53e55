export interface Random {
    /** From 0 up to, but not including, 1. */
    fraction(): number;
    /** From `min` to `max`, both included. */
    integer(min: number, max: number): number;
    oneOf<T>(items: readonly T[]): T;
}
/**
 * Numbers that depend on the seed and the purpose alone, so that one more draw for one purpose changes no
 * other. Stored seeds rely on this exact sequence.
 */
export declare function seededRandom(seed: number, purpose: string): Random;
