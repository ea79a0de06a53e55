import * as v from 'valibot';

/** Turns the text of one key into its value. An issue's message completes the sentence "expected …". */
export type Field<T> = v.GenericSchema<string, T>;

export const text: Field<string> = v.string();

/** Text that is never shown. A key counts as a secret if its schema is this object, compared by identity. */
export const secret: Field<string> = v.string();

export const list: Field<string[]> = v.pipe(v.string(), v.transform(splitList));

export const yesNo: Field<boolean> = v.pipe(
  v.string(),
  v.regex(/^(yes|no|true|false|on|off|1|0)$/i, 'yes or no'),
  v.transform((word) => /^(yes|true|on|1)$/i.test(word)),
);

/** An `https:` address, or `http:` on loopback, without its trailing slash. */
export const url: Field<string> = v.pipe(
  v.string(),
  v.check(isSafeUrl, 'an https:// address with no password in it (plain http:// only on loopback)'),
  v.transform((address) => address.replace(/\/+$/, '')),
);

export const language: Field<string> = v.pipe(
  v.string(),
  v.regex(/^[a-z]{2,3}([-_][a-z\d]{2,8})*$/i, 'a language code, such as en or pt-BR'),
  v.transform((code) => code.replaceAll('_', '-').replace(/^[a-z]+/i, (first) => first.toLowerCase())),
);

export const seed: Field<number> = integer(0, 2 ** 32 - 1);

export function number(min: number, max: number): Field<number> {
  return bounded(/^-?(\d+\.?\d*|\.\d+)$/, min, max, `a number from ${min} to ${max}`);
}

export function integer(min: number, max: number): Field<number> {
  return bounded(/^-?\d+$/, min, max, `a whole number from ${min} to ${max}`);
}

export function oneOf<const T extends string>(...words: T[]): Field<T> {
  return v.pipe(v.string(), v.toLowerCase(), v.picklist(words, `one of ${words.join(', ')}`));
}

export function splitList(value: string): string[] {
  return value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

function isSafeUrl(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname, username, password } = new URL(address);
  const loopback = /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
  return !username && !password && (protocol === 'https:' || (protocol === 'http:' && loopback));
}

function bounded(form: RegExp, min: number, max: number, expected: string): Field<number> {
  return v.pipe(
    v.string(),
    v.regex(form, expected),
    v.transform(Number),
    v.minValue(min, expected),
    v.maxValue(max, expected),
  );
}
