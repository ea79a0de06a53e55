// What least.ts says, for the types of 0.3. It is compiled, not run.
import * as dotscr from 'dotscr';
import type * as released from '../kept/0.3.0/types/index.js';

export const given = {
  limits: { bytes: 1, seconds: 1, text: 1, maxKeyInterval: 512 } satisfies dotscr.Destination['limits'],
  uploadCost: (async () => '') satisfies dotscr.Destination['uploadCost'],
  upload: (async ({ test }) => {
    const fault = new dotscr.Fault('transient', '');
    fault.postSpecific = test;
    if (fault.retryable) throw fault;
    return { media: null };
  }) satisfies dotscr.Destination['upload'],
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
