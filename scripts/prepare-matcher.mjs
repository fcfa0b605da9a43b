// Installs and builds the reference face matcher if it is missing or stale. It is no workspace, because
// TensorFlow.js is too large for the default install.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const matcher = join(import.meta.dirname, '../matcher');

/** Its output goes to standard error, since what runs next may print a result. */
function npm(...words) {
  const { status } = spawnSync('npm', words, {
    cwd: matcher,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

const changed = (...paths) =>
  Math.max(...paths.map((path) => statSync(join(matcher, path), { throwIfNoEntry: false })?.mtimeMs ?? 0));

if (changed('node_modules/.package-lock.json') + 1000 < changed('package-lock.json')) {
  console.error('Installing the face matcher, which takes about 400 MB.');
  npm('ci', '--include=dev', '--loglevel=error');
}
const sources = readdirSync(join(matcher, 'src'), { recursive: true }).map((name) => join('src', name));
if (changed('dist/cli.js') < changed(...sources, 'tsconfig.json', 'package-lock.json')) npm('run', 'build');
