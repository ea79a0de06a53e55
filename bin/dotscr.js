#!/usr/bin/env node
import './check-node.js';

// main() exits with a code of its own. If Node runs out of work before that, the command has failed.
process.exitCode = 1;
// A static import would be parsed before the check has run.
import('../dist/src/cli/main.js').then(({ main }) => main(process.argv.slice(2)));
