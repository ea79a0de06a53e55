import type { ModuleFile } from '../../../plugins/units/package.js';
import { readProgramContents } from '../../../windows/program.js';

/** A module's file, in the form that an engine's unit reads its name and settings from. */
export function moduleFile(name: string, bytes: Buffer, ini: ModuleFile['ini']): ModuleFile {
  const { data, resources } = readProgramContents(bytes);
  const resource: ModuleFile['resource'] = (type, id) =>
    resources.find((each) => each.type === type && (id === undefined || each.id === id))?.bytes;
  return { name, bytes, data, resource, ini };
}
