import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '../system/context.js';
import { diskFull, Failure, UsageError } from '../system/errors.js';
import { type ChildEnd, findProgram, outputTail, ranOutOfSpace, runChild } from '../system/child.js';
import { type AptSource, parseAptSources, sourceLines } from './apt-sources.js';
import { RELEASE } from './build-inputs.js';

const MAX_SOURCE_BYTES = 16 << 20;
const BY_HAND = `Get DOSBox's release dosbox-0.74-3.tar.gz and run "dotscr setup --source FILE".`;
const PROXY_VARIABLES = ['http_proxy', 'https_proxy', 'no_proxy'];

/** Refuses a file that is not the release that the patches are for. */
export async function checkSource(path: string): Promise<void> {
  const found = await fingerprintOf(path);
  if (found === `SHA-256 ${RELEASE.sha256}`) return;
  throw new UsageError(
    `${path} should be DOSBox 0.74-3's source, with SHA-256 ${RELEASE.sha256}, but found ${found}. ${BY_HAND}`,
  );
}

/** The release's tarball: the copy in the cache, or else the one in the distribution's source package. */
export async function obtainSource(cache: string, work: string, context: Context): Promise<string> {
  const kept = join(cache, RELEASE.file);
  if ((await fingerprintOf(kept)) === `SHA-256 ${RELEASE.sha256}`) return kept;
  context.log.info("Fetching DOSBox's source with apt");
  const fetched = await fetchWithApt(join(work, 'apt'), context);
  await checkSource(fetched).catch((error: Error) => {
    throw new Failure(error.message);
  });
  await rename(fetched, kept);
  return kept;
}

export function buildDiskFull(folder: string): Failure {
  return diskFull(folder, 'Free 200 MB and run "dotscr setup"');
}

async function fingerprintOf(path: string): Promise<string> {
  const status = await stat(path).catch(() => null);
  if (!status?.isFile()) return 'no such file';
  if (status.size > MAX_SOURCE_BYTES) return `a file of ${status.size} bytes`;
  return `SHA-256 ${createHash('sha256')
    .update(await readFile(path))
    .digest('hex')}`;
}

/** apt gets lists and a cache of its own, so that it needs no root and changes nothing on the system. */
async function fetchWithApt(dir: string, { signal }: Context): Promise<string> {
  const lines = findProgram('apt-get') ? sourceLines(await systemSources(), await codename()) : [];
  if (lines.length === 0)
    throw new Failure(`This system has no apt sources to fetch DOSBox from. ${BY_HAND}`);
  for (const folder of ['lists/partial', 'cache', 'parts'])
    await mkdir(join(dir, folder), { recursive: true });
  await writeFile(join(dir, 'sources.list'), lines.join('\n') + '\n');
  const hooks = ['Pre-Invoke', 'Post-Invoke', 'Post-Invoke-Success'];
  await writeFile(join(dir, 'apt.conf'), hooks.map((hook) => `#clear APT::Update::${hook};\n`).join(''));
  const settings = [
    `Dir::Etc::sourcelist=${join(dir, 'sources.list')}`,
    `Dir::Etc::sourceparts=${join(dir, 'parts')}`,
    `Dir::State::lists=${join(dir, 'lists')}`,
    `Dir::Cache=${join(dir, 'cache')}`,
    'Acquire::Retries=3',
  ].flatMap((setting) => ['-o', setting]);
  const env = Object.fromEntries(
    PROXY_VARIABLES.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
  );
  const apt = (...args: string[]): Promise<ChildEnd> =>
    runChild('apt-get', ['-qq', '-c', 'apt.conf', ...settings, ...args], {
      cwd: dir,
      env,
      signal,
      minutes: 15,
    });

  // One unreachable source fails the update, yet another may have the package.
  const update = await apt('update');
  const download = await apt('source', '--download-only', '--tar-only', 'dosbox');
  if (download.ok && existsSync(join(dir, RELEASE.file))) return join(dir, RELEASE.file);
  if (ranOutOfSpace(update) || ranOutOfSpace(download)) throw buildDiskFull(dir);
  const reason = download.ok
    ? 'it has another version'
    : outputTail({ ...download, output: update.output + download.output }, 3);
  throw new Failure(`apt could not fetch ${RELEASE.file} (${reason}). ${BY_HAND}`);
}

async function systemSources(): Promise<AptSource[]> {
  const parts = await readdir('/etc/apt/sources.list.d').catch(() => []);
  const names = [
    'sources.list',
    ...parts.filter((name) => /\.(list|sources)$/.test(name)).map((name) => `sources.list.d/${name}`),
  ];
  const read = async (name: string): Promise<AptSource[]> =>
    parseAptSources(name, await readFile(join('/etc/apt', name), 'utf8').catch(() => ''));
  return (await Promise.all(names.map(read))).flat();
}

async function codename(): Promise<string | undefined> {
  const release = await readFile('/etc/os-release', 'utf8').catch(() => '');
  return (/^UBUNTU_CODENAME="?(\w+)/m.exec(release) ?? /^VERSION_CODENAME="?(\w+)/m.exec(release))?.[1];
}
