// Lets `npm start` and `npm test` work in a fresh clone: installs and builds whatever is missing or stale.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const root = join(import.meta.dirname, '..');

/** Its output goes to standard error, since what runs next may print a result. */
function npm(...words) {
  const { status } = spawnSync('npm', words, {
    cwd: root,
    stdio: ['ignore', 2, 2],
    shell: process.platform === 'win32',
  });
  if (status !== 0) process.exit(status ?? 1);
}

function lastChange(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  const inputs = readdirSync(path).filter((name) => !/^(node_modules|dist)$|\.generated\.ts$/.test(name));
  return Math.max(0, ...inputs.map((name) => lastChange(join(path, name))));
}

const changed = (...paths) => Math.max(...paths.map((path) => lastChange(join(root, path))));

if (changed('node_modules/.package-lock.json') + 1000 < changed('package-lock.json')) {
  console.error(
    'Installing dependencies. On Node.js 20 this may compile SQLite, which takes a minute or two.',
  );
  npm('ci', '--include=dev', '--loglevel=error');
}
// The web app is built last, so its page marks a whole build.
if (changed('dist/web/index.html') < changed('src', 'packages', 'apps', 'locales', 'tsdown.config.ts'))
  npm('run', 'build');
