// The layering that docs/contributing.md describes. `npm run lint` checks it.

/** From the top. Each may import only those after it. */
const LAYERS = ['cli', 'tools', 'pipeline', 'steps', 'plugins', 'windows', 'emulator', 'config', 'system'];

/** In order, each with the files that hold its result: all that a later step may import of it. */
const STEPS = {
  pick: ['picked'],
  stage: [],
  record: [],
  encode: [],
  check: [],
  archive: ['archive', 'run-record'],
  post: [],
};

const steps = Object.keys(STEPS);
const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    forbid('no-circle', {}, { circular: true }),
    forbid('unresolved', {}, { couldNotResolve: true, path: '^\\.' }),
    forbid(
      'outside-the-layers',
      {},
      { path: '^src/', pathNot: `^src/(${LAYERS.join('|')})/|^src/(index|recipe)\\.ts$` },
    ),
    forbid('recipe-imports-nothing', { path: '^src/recipe\\.ts$' }, { path: '^src/' }),
    forbid(
      'plugins-import-only-dotscr',
      { path: '^(units|extensions)/' },
      { path: '^src/', pathNot: '^src/index\\.ts$' },
    ),
    ...LAYERS.map((layer, index) =>
      forbid(
        'imports-point-down',
        { path: `^src/${layer}/` },
        { path: `^src/(${['index', ...LAYERS.slice(0, index)].join('|')})\\b` },
      ),
    ),
    ...steps.map((step, index) => {
      const results = steps
        .slice(0, index)
        .flatMap((earlier) => STEPS[earlier].map((file) => `${earlier}/${file}\\.ts$`));
      const allowed = `^src/steps/(${[`${step}/`, ...results].join('|')})`;
      return forbid(
        'only-results-of-earlier-steps',
        { path: `^src/steps/${step}/` },
        { path: '^src/steps/', pathNot: allowed },
      );
    }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: 'node_modules' }, exclude: { path: '^dist/' } },
};
