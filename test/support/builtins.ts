import { syncBuiltinESMExports } from 'node:module';
import { onTestFinished, vi } from 'vitest';

/**
 * Spies on a function of one of Node's own modules, given by its default export, until the test ends. Code that has
 * imported the function by name calls the spy too. `mockReset()` makes the spy call the real function again.
 */
export function spyOnBuiltin(module, name) {
  const spy = vi.spyOn(module, name);
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
  return spy;
}
