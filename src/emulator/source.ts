import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type ChildEnd, findProgram, outputTail, ranOutOfSpace, runChild } from '../system/child.js';
import type { Context } from '../system/context.js';
import { diskFull, Failure, UsageError } from '../system/errors.js';
import { RELEASE } from './build-inputs.js';

const MAX_SOURCE_BYTES = 16 << 20;
const MANUAL_DOWNLOAD_ADVICE = `Get DOSBox's release dosbox-0.74-3.tar.gz and run "dotscr setup --source FILE".`;
const PROXY_VARIABLES = ['http_proxy', 'https_proxy', 'no_proxy'];

/** Refuses a file that is not the release that the patches are for. */
export async function checkSource(path: string): Promise<void> {
  const found = await fingerprintOf(path);
  if (found === `SHA-256 ${RELEASE.sha256}`) return;
  throw new UsageError(
    `${path} should be DOSBox 0.74-3's source, with SHA-256 ${RELEASE.sha256}, but found ${found}. ${MANUAL_DOWNLOAD_ADVICE}`,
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
  const bytes = await readFile(path);
  return `SHA-256 ${createHash('sha256').update(bytes).digest('hex')}`;
}

/** apt gets lists and a cache of its own, so that it needs no root and changes nothing on the system. */
async function fetchWithApt(dir: string, { signal }: Context): Promise<string> {
  const lines = findProgram('apt-get') ? sourceLines(await systemSources(), await codename()) : [];
  if (lines.length === 0)
    throw new Failure(`This system has no apt sources to fetch DOSBox from. ${MANUAL_DOWNLOAD_ADVICE}`);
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
  const options = { cwd: dir, env, signal, minutes: 15 };
  const apt = (...args: string[]): Promise<ChildEnd> =>
    runChild('apt-get', ['-qq', '-c', 'apt.conf', ...settings, ...args], options);

  // One unreachable source fails the update, yet another may have the package.
  const update = await apt('update');
  const download = await apt('source', '--download-only', '--tar-only', 'dosbox');
  if (download.ok && existsSync(join(dir, RELEASE.file))) return join(dir, RELEASE.file);
  if (ranOutOfSpace(update) || ranOutOfSpace(download)) throw buildDiskFull(dir);
  const reason = download.ok
    ? 'it has another version'
    : outputTail({ ...download, output: update.output + download.output }, 3);
  throw new Failure(`apt could not fetch ${RELEASE.file} (${reason}). ${MANUAL_DOWNLOAD_ADVICE}`);
}

async function systemSources(): Promise<AptSource[]> {
  const folder = '/etc/apt/sources.list.d';
  const names = (await readdir(folder).catch(() => [])).filter((name) => /\.(list|sources)$/.test(name));
  const files = ['/etc/apt/sources.list', ...names.map((name) => join(folder, name))];
  const texts = await Promise.all(files.map((file) => readFile(file, 'utf8').catch(() => '')));
  return files.flatMap((file, index) => parseAptSources(file, texts[index]!));
}

async function codename(): Promise<string | undefined> {
  const release = await readFile('/etc/os-release', 'utf8').catch(() => '');
  return (/^UBUNTU_CODENAME="?(\w+)/m.exec(release) ?? /^VERSION_CODENAME="?(\w+)/m.exec(release))?.[1];
}

/** A component of one of apt's sources. `line` is the `deb-src` line that asks for its source packages. */
interface AptSource {
  suite: string;
  line: string;
}

/** The `deb-src` lines of the distribution's own archive. Third-party sources are left out if their suite differs. */
export function sourceLines(sources: AptSource[], codename: string | undefined): string[] {
  const suites = [codename, 'oldstable', 'stable', 'testing', 'unstable', 'sid'];
  const own = [
    sources.filter(({ suite }) => suite === codename),
    sources.filter(({ suite }) => suites.includes(suite)),
  ];
  return [...new Set((own.find((list) => list.length > 0) ?? sources).map(({ line }) => line))];
}

/** Parses a `.list` file (one line for each source) or a `.sources` file (deb822 stanzas). */
export function parseAptSources(name: string, text: string): AptSource[] {
  const lines = text.split(/\r?\n/).filter((line) => !line.startsWith('#'));
  const stanzas = lines.join('\n').split(/\n[ \t]*\n/);
  return (name.endsWith('.sources') ? stanzas.flatMap(stanzaToLines) : lines).flatMap(parseLine);
}

function parseLine(line: string): AptSource[] {
  const [, options = '', rest] = /^\s*deb(?:-src)?\s+(?:\[([^\]]*)\]\s*)?([^#]*)/.exec(line) ?? [];
  const [uri, suite, ...components] = words(rest);
  if (!uri || !suite || uri.startsWith('cdrom:')) return [];
  const signedBy = /signed-by=\S+/.exec(options)?.[0];
  const start = signedBy ? `deb-src [${signedBy}]` : 'deb-src';
  // DOSBox is in Debian's main and Ubuntu's universe.
  const wanted = components.filter((name) => name === 'main' || name === 'universe');
  return wanted.map((component) => ({ suite, line: `${start} ${uri} ${suite} ${component}` }));
}

/** The same entries in the one-line format. */
function stanzaToLines(stanza: string): string[] {
  const unfolded = stanza.replace(/\n[ \t]+/g, ' ');
  const field = (key: string): string[] => words(new RegExp(`^${key}:(.*)`, 'im').exec(unfolded)?.[1]);
  if (/^(no|false)$/i.test(field('Enabled')[0] ?? '')) return [];
  const keyrings = field('Signed-By').filter((word) => /^\/.*\.(gpg|asc|pgp)$/.test(word));
  const components = field('Components').join(' ');
  return field('URIs').flatMap((uri) =>
    field('Suites').map((suite) => `deb [signed-by=${keyrings.join(',')}] ${uri} ${suite} ${components}`),
  );
}

function words(text = ''): string[] {
  return text.split(/\s+/).filter(Boolean);
}
