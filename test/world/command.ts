import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { until } from './mail.ts';

export const ROOT = join(import.meta.dirname, '../..');
const BIN = join(ROOT, 'bin/handfast.js');

/** Starts a Node program. `done` resolves with its exit code and output. */
export function launch(words, { env, input, cwd } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('HANDFAST_'));
  const child = spawn(process.execPath, words, { cwd, env: { ...Object.fromEntries(inherited), ...env } });
  const run = {
    child,
    stdout: '',
    stderr: '',
    done: once(child, 'close').then(([code]) => ({ code, stdout: run.stdout, stderr: run.stderr })),
    /** Waits for the pattern on standard output, and returns its match. */
    says: (pattern) =>
      until(() => {
        const match = pattern.exec(run.stdout);
        if (!match && child.exitCode !== null) throw new Error(`It exited: ${run.stdout}${run.stderr}`);
        return match;
      }),
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return run.done;
    },
  };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      run[stream] += text;
    });
  }
  if (input !== undefined) child.stdin.end(input);
  return run;
}

/** The built CLI. */
export const launchHandfast = (words, options) => launch([BIN, ...words], options);

/** Runs one CLI command on a world's data, beside its running server. */
export function handfast(world, words, { env, input = '' } = {}) {
  const { dataDir, databaseUrl = '' } = world.settings;
  return launchHandfast(words, {
    input,
    env: { HANDFAST_DATA: dataDir, HANDFAST_DATABASE_URL: databaseUrl, ...env },
  }).done;
}
