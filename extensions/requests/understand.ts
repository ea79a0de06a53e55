import type { ModuleInfo, RunRequest, Setting, SettingValue } from 'dotscr';

const MAX_MESSAGE = 1000;
/** The first words of a name match it only if they have this many letters: "starfield", but not "the". */
const MIN_PREFIX_LENGTH = 6;

/** Words that are always allowed next to a name. */
const FILLER_WORDS = wordsOf('hi hello hey the a an from by in with and screensaver screen saver module');
/** Words that mark a message as a request. */
const REQUEST_WORDS = wordsOf(
  'please pls plz show play post run record give send make do try request can could may would want wanna id about',
);
/** Words that are allowed next to a name only if the message also has one of the `REQUEST_WORDS`. */
const POLITE_WORDS = wordsOf(
  'i we me us you to for of some one more again next now see get have like love how what clip video bot thanks',
);

/**
 * Parses a mention as a request for a module or a unit. Every name and value in the result comes from the catalogue
 * or is a number, so none of the sender's text can reach a clip or a post.
 */
export function understand(message: string, modules: ModuleInfo[]): RunRequest | undefined {
  const text = message.slice(0, MAX_MESSAGE).replace(/@\S+|\w+:\/\/\S+/g, ' ');
  const sentences = text.split(/[.!?]\s|\n/).map(wordsOf);
  // A name alone is a request only if it is the whole message: "Wow! Magic!" is not.
  for (const phrase of [wordsOf(text), ...sentences.filter((sentence) => hasAny(sentence, REQUEST_WORDS))]) {
    const request = requestIn(phrase, modules, sentences.includes(phrase) && hasAny(phrase, ' please '));
    if (request) return request;
  }
  return undefined;
}

function requestIn(
  phrase: string,
  modules: ModuleInfo[],
  isExplicitRequest: boolean,
): RunRequest | undefined {
  const scored = modules.map((info) => ({
    info,
    score:
      matchScore(phrase, info.module) +
      Math.max(matchScore(phrase, info.fullname), matchScore(phrase, info.unit)),
  }));
  const best = Math.max(0, ...scored.map(({ score }) => score));
  const bestMatches = scored.filter(({ score }) => score === best).map(({ info }) => info);
  const [first] = bestMatches;
  if (!first || best === 0 || !(isExplicitRequest || asksFor(first, phrase))) return undefined;

  const { unit, module, settings } = first;
  // A unit was named rather than one of its modules, so the pick chooses among them.
  if (bestMatches.some((other) => other.unit === unit && other.module !== module)) return { unit };
  const values = settings.flatMap((setting) => {
    const value = valueFor(setting, phrase);
    return value === undefined ? [] : [[setting.key, value]];
  });
  return { unit, module, settings: Object.fromEntries(values) };
}

/**
 * Many modules have everyday names, so a remark such as "nice logo" contains one. A message is a request only if every
 * word before the settings is part of the name or is in the word lists above.
 */
function asksFor({ unit, fullname, module, settings }: ModuleInfo, phrase: string): boolean {
  const names = wordsOf(`${unit} ${fullname} ${module}`);
  const starts = settings
    .flatMap(({ key, label = key }) => [key, label].map(wordsOf))
    .filter((name) => !names.includes(name))
    .map((name) => phrase.indexOf(name))
    .filter((start) => start >= 0);
  const head = phrase.slice(0, Math.min(...starts) + 1);
  const others = split(head).filter((word) => !hasAny(word, names + FILLER_WORDS));
  const named = matchScore(head, module) + matchScore(head, fullname) + matchScore(head, unit) > 0;
  const asks = others.some((word) => hasAny(word, REQUEST_WORDS));
  return named && others.every((word) => asks && hasAny(word, REQUEST_WORDS + POLITE_WORDS));
}

function hasAny(phrase: string, words: string): boolean {
  return split(phrase).some((word) => words.includes(` ${word} `));
}

function split(words: string): string[] {
  return words.split(' ').filter(Boolean);
}

/** Lower-case words, each with a space on both sides, so that `includes` finds whole words. */
function wordsOf(text: string): string {
  const words = text
    .toLowerCase()
    .replace(/['’]/g, '')
    .match(/\p{L}+|\d+/gu);
  return ` ${words?.join(' ') ?? ''} `;
}

/** Scores a match: the length of the name's leading words that the message contains, plus 0.5 for the whole name. */
function matchScore(phrase: string, name: string): number {
  const words = split(wordsOf(name));
  for (let count = words.length; count > 0; count--) {
    const part = words.slice(0, count).join(' ');
    if (!part || !phrase.includes(` ${part} `)) continue;
    if (count === words.length) return part.length + 0.5;
    return part.length >= MIN_PREFIX_LENGTH ? part.length : 0;
  }
  return 0;
}

/** The value after a setting's name. A number out of range becomes the nearest one in it. */
function valueFor(setting: Setting, phrase: string): SettingValue | undefined {
  const name = [setting.label ?? setting.key, setting.key].map(wordsOf).find((each) => phrase.includes(each));
  if (!name) return undefined;
  const rest = phrase.slice(phrase.lastIndexOf(name) + name.length - 1);
  if (setting.kind === 'range') {
    const { min, max, step = 1 } = setting;
    const number = Math.min(Math.max(parseInt(rest), min), max);
    return Number.isNaN(number) ? undefined : min + Math.floor((number - min) / step) * step;
  }
  // Free text is never taken, and choices that are found in the image are not known yet.
  if (setting.kind === 'text' || setting.discover) return undefined;
  const labels = setting.choices
    .map(({ label }) => label)
    .filter((label) => rest.startsWith(wordsOf(`${label}`)));
  return labels.sort((a, b) => `${b}`.length - `${a}`.length)[0];
}
