import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

function lastChange(path) {
  if (!existsSync(path)) return 0;
  const stats = statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  const inputs = readdirSync(path).filter((name) => !/^(node_modules|dist)$|\.generated\.ts$/.test(name));
  return Math.max(0, ...inputs.map((name) => lastChange(join(path, name))));
}

/** Installs and builds a package if that is missing or stale. `output` is the last file that its build writes. */
export function preparePackage(folder, { warning, inputs, output }) {
  const changed = (...paths) => Math.max(...paths.map((path) => lastChange(join(folder, path))));

  /** Its output goes to standard error, since what runs next may print a result. */
  function npm(...words) {
    const { status } = spawnSync('npm', words, {
      cwd: folder,
      stdio: ['ignore', 2, 2],
      shell: process.platform === 'win32',
    });
    if (status !== 0) process.exit(status ?? 1);
  }

  if (changed('node_modules/.package-lock.json') + 1000 < changed('package-lock.json')) {
    console.error(warning);
    npm('ci', '--include=dev', '--loglevel=error');
  }
  if (changed(output) < changed(...inputs)) npm('run', 'build');
}
