import { defineConfig } from 'vitest/config';
import full from '../vitest.config.js';

/** The tests that need no emulator and take seconds. The cache cannot be made, so none can start to build one. */
export default defineConfig({
  ...full,
  test: {
    ...full.test,
    env: { XDG_CACHE_HOME: '/dev/null' },
    include: [
      'test/{config,docs}/*.test.ts',
      'test/plugins/{destinations/{fault,forbidden,words},extensions/understand,units/values}.test.ts',
      'test/steps/{check/button,encode/arguments,post/text,record/digest,stage/describe}.test.ts',
      'test/units/{after-dark-editors,catalogue}.test.ts',
      'test/windows/{edits,program}.test.ts',
    ],
  },
});
