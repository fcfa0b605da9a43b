// Lets `npm start` and `npm test` work in a fresh clone.
import { join } from 'node:path';
import { preparePackage } from './prepare-package.mjs';

preparePackage(join(import.meta.dirname, '..'), {
  warning: 'Installing dependencies. On Node.js 20 this may compile SQLite, which takes a minute or two.',
  inputs: ['src', 'packages', 'apps', 'locales', 'tsdown.config.ts'],
  output: 'dist/web/index.html',
});
