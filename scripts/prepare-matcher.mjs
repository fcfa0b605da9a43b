// The reference face matcher is no workspace, because TensorFlow.js is too large for the default install.
import { join } from 'node:path';
import { preparePackage } from './prepare-package.mjs';

preparePackage(join(import.meta.dirname, '../matcher'), {
  warning: 'Installing the face matcher, which takes about 400 MB.',
  inputs: ['src', 'tsconfig.json', 'package-lock.json'],
  output: 'dist/cli.js',
});
