import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import type { Frame } from '../../emulator/frame.js';
import { type ModuleName, nameOf } from '../../plugins/units/module.js';
import type { Recipe } from '../../recipe.js';
import type { Flashing } from '../../steps/check/flashing.js';
import { writePng } from '../../steps/encode/png.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { readIfIntact, writeVersioned } from '../../system/versioned-file.js';
import type { SettingResult } from './settings.js';

const VERSION = 1;
const VERDICTS = ['passed', 'rejected', 'error'] as const;

export interface ModuleResult extends ModuleName {
  /** `error`: the module could not be staged or recorded at all. */
  verdict: (typeof VERDICTS)[number];
  reason: { code: string; message: string } | null;
  flashing: Flashing | null;
  seconds: number;
  recipe: Recipe | null;
  /** A PNG, relative to the report. */
  picture: string | null;
  /** Null unless the settings were tried. */
  settings: SettingResult[] | null;
}

const schema = v.object({
  version: v.literal(VERSION),
  /** The cache key. */
  basis: v.string(),
  result: v.looseObject({
    unit: v.string(),
    module: v.string(),
    verdict: v.picklist(VERDICTS),
    reason: v.nullable(v.object({ code: v.string(), message: v.string() })),
    picture: v.nullable(v.string()),
    settings: v.nullable(v.array(v.looseObject({ key: v.string(), values: v.array(v.unknown()) }))),
  }),
});

/** A survey's folder. Each module has files of its own, so surveys resume, and shards merge by copying. */
export class ResultStore {
  constructor(readonly dir: string) {
    try {
      mkdirSync(join(dir, 'modules'), { recursive: true });
    } catch (error) {
      throw new UsageError(`--out: cannot make the folder ${dir} (${messageOf(error)}). Name another.`);
    }
  }

  /** The module's earlier result, if it is intact and has the same cache key. */
  find(name: ModuleName, cacheKey: string): ModuleResult | undefined {
    const found = readIfIntact(join(this.dir, `${stemOf(name)}.json`), schema);
    return found?.basis === cacheKey ? (found.result as unknown as ModuleResult) : undefined;
  }

  async savePicture(name: ModuleName, frame: Frame): Promise<string> {
    const path = `${stemOf(name)}.png`;
    await writePng(join(this.dir, path), frame);
    return path;
  }

  save(result: ModuleResult, cacheKey: string): Promise<void> {
    const path = join(this.dir, `${stemOf(result)}.json`);
    return writeVersioned(path, { version: VERSION, basis: cacheKey, result });
  }
}

/** Readable, safe in a path and a URL, and distinct for names that differ only in punctuation. */
function stemOf(name: ModuleName): string {
  const slug = nameOf(name).replace(/\W+/g, '-').slice(0, 80);
  return `modules/${slug}-${createHash('sha256').update(nameOf(name)).digest('hex').slice(0, 8)}`;
}
