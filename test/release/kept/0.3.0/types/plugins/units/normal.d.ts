import * as v from 'valibot';
/**
 * What is normal for a saver although the check would take it for a failure. A number is the maximum
 * seconds in a row; `true` allows it for a whole clip. A unit, a module and `create()` may each have one, and the later
 * of these wins key by key.
 */
export interface Normal {
    /** The picture does not change. */
    still?: boolean | number;
    /** The screen is all one colour. */
    blank?: boolean | number;
    /** The screen shows the desktop as it was before the saver started. */
    desktop?: boolean | number;
    /** The saver draws what looks like a Windows message box. */
    box?: boolean | number;
    /** The video card is in a text mode. */
    text?: boolean | number;
}
export declare const normalSchema: v.OptionalSchema<v.StrictObjectSchema<Record<"still" | "blank" | "desktop" | "box" | "text", v.OptionalSchema<v.UnionSchema<[v.BooleanSchema<undefined>, v.SchemaWithPipe<readonly [v.NumberSchema<undefined>, v.MinValueAction<number, 0, undefined>]>], "expected true or a number of seconds">, undefined>>, "expected only the keys still, blank, desktop, box and text">, undefined>;
/** Joins the declarations of a unit, its module and its instance. */
export declare function normalOf(...declarers: {
    normal?: Normal;
}[]): Normal;
