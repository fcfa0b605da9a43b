// `npm test`. A new test file is part of it unless the lists below say otherwise, and so is each of its
// tests that lacks `{ tags: 'slow' }`. What is left out here runs in `npm run test:all`.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { defineConfig } from 'vitest/config';
import everything from '../vitest.config.ts';

const root = join(import.meta.dirname, '..');

/** These browser tests, and no others. */
const IN_BROWSER = files(
  'browser/sign-in',
  'browser/devices',
  'browser/console',
  'browser/second-day',
  'browser/openid',
);
/** Of the server tests, these run on PostgreSQL as well as on SQLite. */
const ON_POSTGRES = files('server/approvals', 'server/storage');
/** Other quick tests cover the same features. */
const LEFT_OUT = files(
  'server/model',
  'server/model-intruder',
  'unit/locale-round-trip',
  'rdna/cordova-flows',
  'cli/rotate-master',
);

function files(...names) {
  const paths = names.map((name) => `test/${name}.test.ts`);
  const missing = paths.find((path) => !existsSync(join(root, path)));
  if (missing) throw new Error(`test/quick.config.ts names ${missing}, which does not exist.`);
  return paths;
}

const { postgres, browser, ...others } = Object.fromEntries(
  everything.test.projects.map(({ test }) => [test.name, test]),
);

export default defineConfig({
  ...everything,
  root,
  test: {
    ...everything.test,
    tags: [{ name: 'slow', skip: true }],
    // As few as can be, since each project starts its workers afresh and loads the server again.
    projects: [
      {
        name: 'main',
        include: [...IN_BROWSER, ...Object.values(others).flatMap(({ include }) => include)],
        exclude: LEFT_OUT,
        testTimeout: browser.testTimeout,
      },
      { ...postgres, include: ['test/postgres/**/*.test.ts', ...ON_POSTGRES] },
    ].map((test) => ({ extends: true, test })),
  },
});
