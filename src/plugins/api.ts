export { Failure, TryLater, UsageError } from '../system/errors.js';
export type { Recipe, SettingValue } from '../recipe.js';

export type { Random } from '../system/random.js';
export type { Drive } from '../windows/drive.js';
export { addDevice, addToLoad, editSection, type LineEdit, setKey, setKeys } from '../windows/edits.js';
export type { ModuleDefinition } from './units/module.js';
export type { Normal } from './units/normal.js';
export {
  choice,
  type Choices,
  range,
  type Setting,
  type SettingOptions,
  text,
  toggle,
} from './units/settings.js';
export {
  type CustomEdit,
  defineUnit,
  screensaver,
  type UnitDefinition,
  type UnitInstance,
  type UnitRun,
} from './units/unit.js';

export {
  type Bot,
  defineExtension,
  type ExtensionDefinition,
  type ModuleInfo,
  type Notice,
} from './extensions/extension.js';
export type { Hooks, Mention, Overlay } from './extensions/hooks.js';
export { defuse } from './destinations/defuse.js';
export type { Call, Destination, Message, Post, ReplyTo, Sent } from './destinations/destination.js';
export { Fault, httpFault } from './destinations/fault.js';
export type { RunRequest, RunResult } from './extensions/extension.js';
