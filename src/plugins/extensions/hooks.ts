import type { Recipe } from '../../recipe.js';
import type { Incoming, Post, ReplyTo } from '../destinations/destination.js';
import type { Candidate } from '../units/module.js';
import type { UnitInstance } from '../units/unit.js';

/** `daemon` under `dotscr daemon`, and `one-shot` under `dotscr run`. */
export type Mode = 'daemon' | 'one-shot';

export type Edits = Pick<UnitInstance, 'files' | 'filesCustom'>;

export interface Overlay {
  /** Drawn as it is: no character has a special meaning. */
  text: string;
  position?: 'top-left' | 'top-right' | 'bottom-left' | 'bottom-right' | 'center';
  /** Seconds into the clip. */
  from?: number;
  until?: number;
}

export interface VideoEffects {
  overlays: Overlay[];
  /** FFmpeg video filters, which run before the overlays and must keep the picture's size. */
  filters: string[];
}

interface ClipInfo {
  recipe: Recipe;
  caption: string;
}

type CheckedClip = ClipInfo & { video: string; poster: string; rejection: string | null };
type VerdictResult = { accept: true } | { accept: false; reason: string };

/** A mention or a direct message. */
export interface Mention extends Pick<Incoming, 'id' | 'author' | 'text' | 'kind' | 'visibility'> {
  destination: string;
  /** True if its author has said "stop", now or earlier. No reply to them is sent. */
  optedOut?: boolean;
  /** Pass it to `run` or `reply` to answer. It is plain data, and holds none of the message's text. */
  replyTo: ReplyTo;
}

/** All handlers are called, in load order. A failure is reported and changes nothing. */
export interface ObservingHooks {
  start: { mode: Mode };
  emulatorStart: { recipe: Recipe };
  emulatorExit: { recipe: Recipe; ok: boolean };
  posted: { run: string; destination: string; url: string | null };
  heartbeat: { now: Date };
  cycleEnd: { exitCode: number; run: string | null };
  error: { message: string };
  shutdown: { mode: Mode };
}

/** Each handler gets the previous one's result, and `undefined` leaves it unchanged. A failure fails the step. */
export interface ChainedHooks {
  candidates: { value: Candidate[]; about: { image: Recipe['image'] } };
  files: { value: Edits[]; about: ClipInfo & { dir: string } };
  video: { value: VideoEffects; about: ClipInfo };
  post: { value: Post; about: undefined };
}

/**
 * The first result other than `undefined` or `false` replaces dotscr's default, and later handlers are not called.
 */
export interface AskingHooks {
  verdict: { about: CheckedClip; answer: VerdictResult };
  classify: { about: Mention; answer: string };
  mention: { about: Mention & { class: string }; answer: true };
  /** Only one extension may register this hook. */
  secret: { about: { section: string; key: string }; answer: string };
}

type Returned<T> = T | undefined | void | Promise<T | undefined | void>;

export type Hooks = { [K in keyof ObservingHooks]: (event: ObservingHooks[K]) => unknown } & {
  [K in keyof ChainedHooks]: (
    value: ChainedHooks[K]['value'],
    about: ChainedHooks[K]['about'],
  ) => Returned<ChainedHooks[K]['value']>;
} & {
  [K in keyof AskingHooks]: (about: AskingHooks[K]['about']) => Returned<AskingHooks[K]['answer'] | false>;
};

export type HookName = keyof Hooks;
