import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Config } from '../../config/config.js';
import { splitList } from '../../config/fields.js';
import { resolvePath } from '../../config/folders.js';
import { UsageError } from '../../system/errors.js';
import { sameName, suggest } from '../../system/names.js';
import { codeRoot } from '../../system/package-root.js';
import { codeFiles } from '../user-code.js';

export interface ExtensionFile {
  file: string;
  /** The name or path as the owner wrote it. It is used in messages, and to match a later `-name`. */
  word: string;
  shipped: boolean;
  /** True if `--ext` names it directly, rather than through `default`. */
  explicit: boolean;
}

const SHIPPED = join(codeRoot, 'extensions');

/**
 * The files that `[extensions] load` and then `--ext` name, each once, in load order. `default` stands for all
 * shipped extensions, and `-name` removes one that was named earlier.
 */
export async function findExtensions(config: Config, flags: string[]): Promise<ExtensionFile[]> {
  const words = [
    ...config.extensions.load.map((word) => ({ word, base: dirname(config.file), flag: false })),
    ...flags.flatMap(splitList).map((word) => ({ word, base: process.cwd(), flag: true })),
  ];
  let found: ExtensionFile[] = [];
  for (const { word, base, flag } of words) {
    const removes = word.startsWith('-');
    const name = removes ? word.slice(1) : word;
    const isDefault = sameName(name, 'default');
    const explicit = flag && !isDefault;
    for (const each of isDefault ? codeFiles(SHIPPED).map(stem) : [name]) {
      const known = found.find((entry) => sameName(entry.word, each) || sameName(stem(entry.file), each));
      const file = removes && known ? known.file : realpathSync(await locate(each, base, config));
      const earlier = found.find((entry) => entry.file === file);
      if (removes) found = found.filter((entry) => entry !== earlier);
      else if (earlier) earlier.explicit ||= explicit;
      else found.push({ file, word: each, shipped: dirname(file) === SHIPPED, explicit });
    }
  }
  return found;
}

/** The file that a name stands for: a path, an extension of the owner's, a shipped one, or else an npm package. */
async function locate(name: string, base: string, { paths }: Config): Promise<string> {
  const isFile = /\.[cm]?[jt]s$/i.test(name);
  if (isFile || /^(\.{1,2}|~)?\//.test(name)) {
    const places = [
      resolvePath(name, base, process.env),
      ...(name.includes('/') ? [] : [join(paths.extensions, name)]),
    ];
    const path = places.find((place) => existsSync(place));
    const file = path && (isFile ? path : await resolveModule(path, base));
    if (file) return file;
    if (name.includes('/') || !(await resolveModule(name, paths.extensions))) {
      throw new UsageError(`There is no extension at ${places.join(' or ')}.`);
    }
  }
  const own = [...codeFiles(paths.extensions), ...codeFiles(SHIPPED)];
  const file =
    own.find((each) => sameName(stem(each), name)) ??
    (await resolveModule(name, paths.extensions)) ??
    (await resolveModule(name, base)) ??
    (await resolveModule(name, codeRoot));
  if (file) return file;
  throw new UsageError(
    `Unknown extension "${name}": it is not in ${paths.extensions}, is not shipped with dotscr, and is not an installed npm package. ` +
      suggest(name, own.map(stem)),
  );
}

async function resolveModule(name: string, from: string): Promise<string | undefined> {
  const { createJiti } = await import('jiti');
  const url = createJiti(pathToFileURL(join(from, '_')).href, { fsCache: false }).esmResolve(name, {
    try: true,
  });
  return url?.startsWith('file:') ? fileURLToPath(url) : undefined;
}

function stem(file: string): string {
  return basename(file, extname(file));
}
