// The original's method is slow and does not change, so its figures can be kept in a file for this machine.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

export const MACHINE = `${availableParallelism()} cores of ${cpus()[0]?.model}`;

const keyOf = ({ title, image, seconds, seed = 1 }) =>
  `${title}, ${image}, ${seconds} s, seed ${seed}, ${MACHINE}`;
const read = (file) => (file && existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {});

export function kept(scene, options) {
  return read(options.keep)[keyOf(scene)];
}

export function keep(scene, figures, { keep: file }) {
  if (file) writeFileSync(file, JSON.stringify({ ...read(file), [keyOf(scene)]: figures }, null, 2));
  return figures;
}
