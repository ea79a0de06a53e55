export type Fits = (text: string) => boolean;

const segmenter = new Intl.Segmenter('en', { granularity: 'grapheme' });

/** Ways to split a text, the most readable first. None of them drops a character. */
const CUTS: ((text: string) => string[])[] = [
  (text) => text.split(/(?<=\n)/),
  (text) => text.split(/(?<=, )/),
  (text) => text.split(/(?<= )/),
  graphemes,
  (text) => Array.from(text),
];

/**
 * Splits a text into messages that fit: between lines if it can, else after a comma, else between words.
 * Past `maxMessages` messages the rest is left out, and the last one ends in an ellipsis.
 */
export function fit(text: string, fits: Fits, maxMessages: number): string[] {
  const messages: string[] = [];
  let current = '';
  for (const piece of pieces(text, fits, 0)) {
    if (current.trim() && !fits((current + piece).trim())) {
      if (messages.length + 1 === maxMessages) return [...messages, withEllipsis(current, fits)];
      messages.push(current.trim());
      current = '';
    }
    current += piece;
  }
  return current.trim() ? [...messages, current.trim()] : messages;
}

function* pieces(text: string, fits: Fits, level: number): Generator<string> {
  const cut = CUTS[level];
  if (!cut || fits(text.trim())) yield text;
  else for (const piece of cut(text)) yield* pieces(piece, fits, level + 1);
}

function withEllipsis(text: string, fits: Fits): string {
  const kept = graphemes(text.trim());
  const shown = (): string => `${kept.join('').trimEnd()}…`;
  while (kept.length > 0 && !fits(shown())) kept.pop();
  return shown();
}

export function graphemes(text: string): string[] {
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}
