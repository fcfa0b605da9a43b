import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');
const CORE = { server: '0', load: '1' };
const running = new Set();

export const PINNED =
  availableParallelism() > 1 && spawnSync('taskset', ['-c', CORE.load, 'true']).status === 0;

const pinSelf = (core) => PINNED && execFileSync('taskset', ['-a', '-p', '-c', core, String(process.pid)]);

export const pinLoad = () => pinSelf(CORE.load);

/** Whatever the work starts inherits the servers' core. */
export async function onServerCore(work) {
  pinSelf(CORE.server);
  try {
    return await work();
  } finally {
    pinLoad();
  }
}

/** Starts a Node program on the servers' core, and waits until it says that it is listening. */
export async function startProcess(words, env = {}) {
  const command = [...(PINNED ? ['taskset', '-c', CORE.server] : []), process.execPath, ...words];
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('HANDFAST_'));
  const began = performance.now();
  const child = spawn(command[0], command.slice(1), {
    env: { ...Object.fromEntries(inherited), NODE_ENV: 'production', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(child, 'close');
  await new Promise((resolve, reject) => {
    child.stdout.on('data', (output) => output.includes('listening') && resolve());
    closed.then(() => reject(new Error(`${words[0]} exited`)));
  });

  const started = {
    pid: child.pid,
    startMs: performance.now() - began,
    rssMb: () => Number(execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])) / 1024,
    async stop() {
      running.delete(started);
      child.kill();
      await closed;
    },
  };
  running.add(started);
  return started;
}

export const stopProcesses = () => Promise.all([...running].map(({ stop }) => stop()));
