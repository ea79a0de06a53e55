export interface ModuleName {
    unit: string;
    module: string;
}
/** A module and its share of the pick. */
export interface Candidate extends ModuleName {
    weight: number;
}
export declare function nameOf({ unit, module }: ModuleName): string;
