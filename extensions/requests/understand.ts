import type { ModuleInfo, RunRequest, Setting, SettingValue } from 'dotscr';

const MAX_MESSAGE = 1000;
/** The start of a name stands for the whole only from this many letters: "starfield", but not "the". */
const MIN_PREFIX_LENGTH = 6;

/** What may stand beside a bare name. */
const JOINING = wordsOf('hi hello hey the a an from by in with and screensaver screen saver module');
const ASKING = wordsOf(
  'please pls plz show play post run record give send make do try request can could may would want wanna id about',
);
/** What may stand beside a name and a word that asks. */
const POLITE = wordsOf(
  'i we me us you to for of some one more again next now see get have like love how what clip video bot thanks',
);

/**
 * What a message asks for, if it asks for a module or a unit. Every name and value in the result is the
 * catalogue's own or a number, so none of the stranger's text travels on.
 */
export function understand(message: string, modules: ModuleInfo[]): RunRequest | undefined {
  const text = message.slice(0, MAX_MESSAGE).replace(/@\S+|\w+:\/\/\S+/g, ' ');
  const sentences = text.split(/[.!?]\s|\n/).map(wordsOf);
  // A name alone is a request only if it is all that is said: "Wow! Magic!" is not.
  for (const said of [wordsOf(text), ...sentences.filter((sentence) => hasAny(sentence, ASKING))]) {
    const request = requestIn(said, modules, sentences.includes(said) && hasAny(said, ' please '));
    if (request) return request;
  }
  return undefined;
}

function requestIn(said: string, modules: ModuleInfo[], surelyAsks: boolean): RunRequest | undefined {
  const scored = modules.map((info) => ({
    info,
    score: fit(said, info.module) + Math.max(fit(said, info.fullname), fit(said, info.unit)),
  }));
  const best = Math.max(0, ...scored.map(({ score }) => score));
  const fitting = scored.filter(({ score }) => score === best).map(({ info }) => info);
  const [first] = fitting;
  if (!first || best === 0 || !(surelyAsks || asksFor(first, said))) return undefined;

  const { unit, module, settings } = first;
  // A unit was named rather than one of its modules, so the pick chooses among them.
  if (fitting.some((other) => other.unit === unit && other.module !== module)) return { unit };
  const values = settings.flatMap((setting) => {
    const value = valueFor(setting, said);
    return value === undefined ? [] : [[setting.key, value]];
  });
  return { unit, module, settings: Object.fromEntries(values) };
}

/** Many modules have everyday names, so "nice logo" names one. Every word before the settings has to be explained. */
function asksFor({ unit, fullname, module, settings }: ModuleInfo, said: string): boolean {
  const names = wordsOf(`${unit} ${fullname} ${module}`);
  const starts = settings
    .flatMap(({ key, label = key }) => [key, label].map(wordsOf))
    .filter((name) => !names.includes(name))
    .map((name) => said.indexOf(name))
    .filter((start) => start >= 0);
  const head = said.slice(0, Math.min(...starts) + 1);
  const others = split(head).filter((word) => !hasAny(word, names + JOINING));
  const named = fit(head, module) + fit(head, fullname) + fit(head, unit) > 0;
  const asks = others.some((word) => hasAny(word, ASKING));
  return named && others.every((word) => asks && hasAny(word, ASKING + POLITE));
}

function hasAny(said: string, words: string): boolean {
  return split(said).some((word) => words.includes(` ${word} `));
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

/** How many letters of a name, from its start, the message has. The whole name counts a little more. */
function fit(said: string, name: string): number {
  const words = split(wordsOf(name));
  for (let count = words.length; count > 0; count--) {
    const part = words.slice(0, count).join(' ');
    if (!part || !said.includes(` ${part} `)) continue;
    if (count === words.length) return part.length + 0.5;
    return part.length >= MIN_PREFIX_LENGTH ? part.length : 0;
  }
  return 0;
}

/** The value after a setting's name. A number out of range becomes the nearest one in it. */
function valueFor(setting: Setting, said: string): SettingValue | undefined {
  const name = [setting.label ?? setting.key, setting.key].map(wordsOf).find((each) => said.includes(each));
  if (!name) return undefined;
  const rest = said.slice(said.lastIndexOf(name) + name.length - 1);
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
