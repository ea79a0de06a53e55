/// <reference types="node" preserve="true" />
export { Failure, TryLater, UsageError } from './errors.js';
export type { Recipe } from './recipe.js';
export type { Random } from './system/random.js';
export type { Drive } from './units/drive.js';
export { addDevice, addToLoad, editSection, type LineEdit, setKey, setKeys } from './units/edits.js';
export type { Normal } from './units/normal.js';
export { screensaver } from './units/screensaver.js';
export { choice, type Choices, range, type Setting, type SettingOptions, type SettingValue, text, toggle, } from './units/settings.js';
export { type CustomEdit, defineUnit, type ModuleDefinition, type UnitDefinition, type UnitInstance, type UnitRun, } from './units/unit.js';
export { type Bot, defineExtension, type ExtensionDefinition, type ModuleInfo, type Notice, } from './extensions/extension.js';
export type { Hooks, Mention, Overlay } from './extensions/hooks.js';
export type { Post } from './post/compose.js';
export { defuse } from './post/defuse.js';
export type { Call, Destination, Message, ReplyTo, Sent } from './post/destination.js';
export { Fault, httpFault } from './post/fault.js';
export type { RunRequest, RunResult } from './run/request.js';
