import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import ordinary from '../../vitest.config.ts';

export default defineConfig({
  root: join(import.meta.dirname, '../..'),
  resolve: ordinary.resolve,
  test: {
    include: ['test/faults/*.test.ts'],
    testTimeout: 900_000,
    hookTimeout: 120_000,
    expect: { requireAssertions: true },
    maxWorkers: 2,
    maxConcurrency: 6,
    reporters: 'verbose',
  },
});
