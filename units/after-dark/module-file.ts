import type { Setting } from 'dotscr';
import type { AddOns, ModuleFile } from '../import/types.js';
import { checkbox, type Control, gauge, menu, NONE, slider, SOUND_ON } from './controls.js';
import { textAt } from './module-list.js';
import type { AfterDarkModule } from './module.js';

/** Types of resource. The four controls are numbered from 1. */
const [CONTROL, TEXT, SOUND] = [1000, 2000, 3000];
const [CREDITS, NAME] = [10, 20];

const [SLIDER, GAUGE, MENU, CHECKBOX] = [1, 2, 3, 5];
/** Offsets in a control. A slider's words are followed by the position at which each ends. */
const AT = { title: 2, count: 22, usual: 24, words: 32, suffix: 32, min: 48, max: 50 };
const WORD = 16;

/** What a module's resources declare. It takes about a millisecond to load `bytesPerMs` of it. */
export function readModule(file: ModuleFile, folder: string, bytesPerMs: number): ReturnType<AddOns['read']> {
  const name = lineAt(file.resource(TEXT, NAME), 0, 19);
  if (name === '') return undefined;
  const controls: Control[] = [];
  for (const place of [1, 2, 3, 4]) {
    const bytes = Buffer.concat([file.resource(CONTROL, place) ?? Buffer.of()], 2048);
    const control = controlIn(bytes);
    const isRepeat =
      typeof control !== 'number' &&
      controls.some((other) => (other as Setting).key?.toLowerCase() === control.key.toLowerCase());
    controls.push(isRepeat ? bytes.readInt16LE(AT.usual) : control);
  }
  const text = file.bytes.toString('latin1');
  const module: AfterDarkModule = {
    name,
    file: folder + file.name,
    controls,
    sound: file.resource(SOUND) !== undefined || /AD_SND/.test(text),
    loading: Math.min(8000, Math.round(file.bytes.length / bytesPerMs / 100) * 100),
    ...(/(only runs in|requires( a monitor in)?) 256 colo/i.test(text) && { colours: 256 }),
  };
  return {
    module,
    author: /\bby (.+?)\.?( *(©|\(c\)|copyright).*)?$/i.exec(
      lineAt(file.resource(TEXT, CREDITS), 0, 200),
    )?.[1],
  };
}

function controlIn(bytes: Buffer): Control {
  const word = (at: number): number => bytes.readInt16LE(at);
  const title = lineAt(bytes, AT.title, 20).replace(/[:\s]+$/, '');
  const count = Math.max(0, Math.min(word(AT.count), 101));
  const words = Array.from({ length: count }, (_, index) => lineAt(bytes, AT.words + index * WORD, WORD));
  const [kind, min, max] = [word(0), word(AT.min), word(AT.max)];
  if (![SLIDER, GAUGE, MENU, CHECKBOX].includes(kind)) return NONE;
  if (!/\w/.test(title)) return word(AT.usual);
  if (kind === CHECKBOX) return /^sounds?$/i.test(title) ? SOUND_ON : checkbox(title);
  if (kind === MENU && count > 0) return menu(title, words);
  if (kind === SLIDER && count > 0) {
    const ends = AT.words + count * WORD;
    return slider(
      title,
      Object.fromEntries(words.map((each, index) => [each, index && word(ends + 2 * (index - 1))])),
    );
  }
  if (kind !== GAUGE || min >= max) return word(AT.usual);
  // A count or a speed of 0 would often leave the screen empty.
  const random = min === 0 ? ([1, max] as const) : undefined;
  return gauge(title, min, max, { random, suffix: bytes[AT.suffix] === 0x25 ? '%' : undefined });
}

function lineAt(bytes: Buffer | undefined, at: number, length: number): string {
  return bytes
    ? textAt(bytes, at, length)
        .replace(/[\r\n].*/s, '')
        .replace(/\p{Cc}/gu, '')
        .trim()
    : '';
}
