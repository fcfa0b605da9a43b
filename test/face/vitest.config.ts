import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import ordinary from '../../vitest.config.ts';

export default defineConfig({
  root: join(import.meta.dirname, '../..'),
  resolve: ordinary.resolve,
  test: {
    include: ['test/face/**/*.test.ts'],
    testTimeout: 180_000,
    hookTimeout: 120_000,
    expect: ordinary.test.expect,
    fileParallelism: false,
  },
});
