import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

const bin = join(import.meta.dirname, '../../matcher/bin/handfast-matcher.js');

/** Runs the real command. `ended` gives its exit code, and `output()` all that it has printed. */
export function runMatcher(flags, token = '') {
  const child = spawn(process.execPath, [bin, ...flags], {
    env: { ...process.env, HANDFAST_MATCHER_TOKEN: token },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (printed += text));
  return { child, output: () => printed, ended: once(child, 'close').then(([code]) => code) };
}

/** Starts the matcher on a free port. `stop()` may be called twice, and gives the exit code. */
export async function startMatcher({ token, flags = [] } = {}) {
  const { child, output, ended } = runMatcher(['--port', '0', ...flags], token);
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const announced = /HANDFAST_FACE_MATCHER_URL=(\S+)\n/.exec(output());
      if (announced) resolve(announced[1]);
    });
    ended.then((code) => reject(new Error(`The matcher ended with code ${code}:\n${output()}`)), reject);
  });
  const stop = () => {
    child.kill();
    return ended;
  };
  return { url, stop, output };
}
