// The least that a program may give of each type, and what it may count on getting. It is compiled, not run.
import type * as dotscr from 'dotscr';
import type * as released from '../kept/0.1.0/types/index.js';

export const given = {
  unit: {
    name: '',
    fullname: '',
    author: '',
    payload: [],
    create: () => ({}),
  } satisfies dotscr.UnitDefinition,
  module: { name: '' } satisfies dotscr.ModuleDefinition,
  normal: {} satisfies dotscr.Normal,
  options: {} satisfies dotscr.SettingOptions,
  settings: [
    { kind: 'range', key: '', min: 0, max: 1 },
    { kind: 'choice', key: '', choices: [{ label: '', value: 0 }] },
    { kind: 'text', key: '', samples: [], maxLength: 1 },
  ] satisfies dotscr.Setting[],
  extension: { name: '', setup() {} } satisfies dotscr.ExtensionDefinition,
  overlay: { text: '' } satisfies dotscr.Overlay,
  request: {} satisfies dotscr.RunRequest,
  replyTo: { destination: '', message: null, author: '', visibility: 'public' } satisfies dotscr.ReplyTo,
  destination: {
    name: '',
    limits: { bytes: 1, seconds: 1, text: 1 },
    send: async () => ({ ref: null, url: null }),
  } satisfies dotscr.Destination,
  upload: (async () => ({ media: null })) satisfies dotscr.Destination['upload'],
  inbox: (async () => ({
    bookmark: null,
    messages: [
      {
        id: '',
        ref: null,
        author: { id: '', handle: '', bot: false },
        text: '',
        kind: 'mention',
        visibility: 'public',
        own: false,
      },
    ],
  })) satisfies dotscr.Destination['inbox'],
  hooks: {
    candidates: () => [{ unit: '', module: '', weight: 1 }],
    files: () => [{}],
    video: () => ({ overlays: [], filters: [] }),
    verdict: () => ({ accept: true }),
  } satisfies Partial<dotscr.Hooks>,
};

/** Compiles only while today's type can stand wherever the release's did. */
type Still<Old, New extends Old> = [Old, New];

export type Received = [
  Still<released.Recipe, dotscr.Recipe>,
  Still<released.RunResult, dotscr.RunResult>,
  Still<released.Post, dotscr.Post>,
  Still<released.Message, dotscr.Message>,
  Still<released.Call, dotscr.Call>,
  Still<released.Mention, dotscr.Mention>,
  Still<released.Random, dotscr.Random>,
  Still<Omit<released.UnitRun, 'drive' | 'module'>, dotscr.UnitRun>,
];
