import { machine } from './machine.js';

// What the archive does not use is the real thing.
export * from 'fs';

/** In place of node:fs and node:fs/promises, for what the archive does. Files are kept in memory by their paths. */
const nodes = new Map();
let serial = 0;

export function format() {
  nodes.clear();
  nodes.set('', { names: new Set() });
}

const fail = (code, path) => Object.assign(new Error(`${code}: ${path}`), { code });
const split = (path) => [path.slice(0, path.lastIndexOf('/')), path.slice(path.lastIndexOf('/') + 1)];

function get(path) {
  if (!nodes.has(path)) throw fail('ENOENT', path);
  return nodes.get(path);
}

function put(path, node) {
  const [folder, name] = split(path);
  get(folder).names.add(name);
  nodes.set(path, node);
}

export const existsSync = (path) => nodes.has(path);
export const readdirSync = (path) => [...get(path).names];
export const readFileSync = (path) => get(path).content;
export const statSync = (path, options) => (options?.throwIfNoEntry === false ? nodes.get(path) : get(path));

export function writeFileSync(path, data) {
  if (machine.isDiskFull()) throw fail('ENOSPC', path);
  const content = Buffer.from(data);
  put(path, {
    content,
    size: content.length,
    ino: ++serial,
    ctimeMs: +machine.clock(),
    mtimeMs: +machine.clock(),
  });
}

export function renameSync(from, to) {
  const node = get(from);
  put(to, node);
  for (const name of [...(node.names ?? [])]) {
    nodes.set(`${to}/${name}`, get(`${from}/${name}`));
    nodes.delete(`${from}/${name}`);
  }
  forget(from);
}

export function rmSync(path) {
  if (!nodes.has(path)) return;
  if (machine.isProtected(path)) throw fail('EACCES', path);
  for (const name of [...(get(path).names ?? [])]) rmSync(`${path}/${name}`);
  forget(path);
}

function forget(path) {
  const [folder, name] = split(path);
  get(folder).names.delete(name);
  nodes.delete(path);
}

export function mkdirSync(path, { recursive } = {}) {
  if (nodes.has(path) && !recursive) throw fail('EEXIST', path);
  if (nodes.has(path)) return;
  if (recursive) mkdirSync(split(path)[0], { recursive });
  put(path, { names: new Set(), mtimeMs: +machine.clock() });
}

/** The process may be killed before any of these. */
const mortal =
  (act) =>
  async (...args) =>
    machine.killed || machine.isUnlucky() ? machine.kill() : act(...args);

export const writeFile = mortal(writeFileSync);
export const copyFile = mortal((from, to) => writeFileSync(to, readFileSync(from)));
export const link = mortal((from, to) => put(to, get(from)));
export const mkdir = mortal(mkdirSync);
export const rename = mortal(renameSync);
export const rm = mortal(rmSync);
export const open = async () => ({ sync() {}, close() {} });
