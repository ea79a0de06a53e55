import { defineConfig } from 'vitest/config';

export default defineConfig({ test: { include: ['test/release/capture/capture.ts'], testTimeout: 600_000 } });
