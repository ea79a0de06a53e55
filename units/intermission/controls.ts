import { choice, type Random, type Setting } from 'dotscr';

type Options = Parameters<typeof choice>[2];

/** A check box that the module stores as a letter. */
export function letter(key: string, options?: Options): Setting {
  return choice(key, { Off: 'n', On: 'y' }, options);
}

/** A check box that the module stores as a word. */
export function word(key: string, options?: Options): Setting {
  return choice(key, { Off: 'no', On: 'yes' }, options);
}

/** Radio buttons that the module stores as consecutive numbers. */
export function radio(key: string, first: number, labels: string[], options?: Options): Setting {
  return choice(
    key,
    labels.map((label, index) => ({ label, value: first + index })),
    options,
  );
}

/** A digit for each of a row of check boxes, of which at least one is ticked. */
export function randomFlags(count: number, random: Random): string {
  return random
    .integer(1, 2 ** count - 1)
    .toString(2)
    .padStart(count, '0');
}
