/// <reference types="node" preserve="true" />
export { Failure, TryLater, UsageError } from './system/errors.js';
export type { Recipe } from './recipe.js';

export type { Random } from './system/random.js';
export type { Drive } from './windows/drive.js';
export { addDevice, addToLoad, editSection, type LineEdit, setKey, setKeys } from './windows/edits.js';
export type { Normal } from './plugins/units/normal.js';
export { screensaver } from './plugins/units/screensaver.js';
export {
  choice,
  type Choices,
  range,
  type Setting,
  type SettingOptions,
  type SettingValue,
  text,
  toggle,
} from './plugins/units/settings.js';
export {
  type CustomEdit,
  defineUnit,
  type ModuleDefinition,
  type UnitDefinition,
  type UnitInstance,
  type UnitRun,
} from './plugins/units/unit.js';

export {
  type Bot,
  defineExtension,
  type ExtensionDefinition,
  type ModuleInfo,
  type Notice,
} from './plugins/extensions/extension.js';
export type { Hooks, Mention, Overlay } from './plugins/extensions/hooks.js';
export type { Post } from './steps/post/compose.js';
export { defuse } from './plugins/destinations/defuse.js';
export type { Call, Destination, Message, ReplyTo, Sent } from './plugins/destinations/destination.js';
export { Fault, httpFault } from './plugins/destinations/fault.js';
export type { RunRequest, RunResult } from './plugins/extensions/run-request.js';
