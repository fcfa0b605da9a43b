import { defineConfig, type UserConfig } from 'tsdown';

// Workspace packages are on no registry, so each build takes them in from source.
const shared: UserConfig = {
  format: 'esm',
  fixedExtension: false,
  tsconfig: `${import.meta.dirname}/tsconfig.json`,
  deps: { alwaysBundle: [/^@handfast\//], onlyBundle: [] },
  report: false,
  checks: { pluginTimings: false },
  logLevel: 'warn',
};

const library = (name: string, entries: string[]): UserConfig => ({
  ...shared,
  cwd: `packages/${name}`,
  entry: entries.map((entry) => `src/${entry}.ts`),
  target: 'es2022',
  dts: true,
});

export default defineConfig([
  {
    ...shared,
    entry: { index: 'src/index.ts', cli: 'src/cli/main.ts' },
    dts: true,
    clean: ['dist/*.{js,ts}'],
  },
  library('client', ['index', 'browser', 'node', 'react']),
  library('rdna', ['index', 'node']),
]);
