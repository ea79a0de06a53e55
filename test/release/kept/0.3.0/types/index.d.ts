/// <reference types="node" preserve="true" />
export * from './plugins/api.js';
