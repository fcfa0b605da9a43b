// Installs the committed tree in empty folders, from a tarball and from a git URL, and uses the demo in each.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

const root = join(import.meta.dirname, '..');
const scratch = mkdtempSync(join(tmpdir(), 'handfast-install-'));
const npm = (cwd, ...words) =>
  execFileSync('npm', [...words, '--loglevel=error'], { cwd, stdio: ['ignore', 'inherit', 'inherit'] });

async function useDemo(folder, url) {
  const get = async (path) => {
    const response = await fetch(new URL(path, url));
    assert.equal(response.status, 200, path);
    return response;
  };
  const page = await (await get('/')).text();
  await get(/<script[^>]* src="([^"]+)"/.exec(page)[1]);

  const installed = (entry) =>
    import(pathToFileURL(join(folder, 'node_modules/@handfast/client/dist', entry)));
  const [{ createClient }, { nodePlatform }] = [await installed('index.js'), await installed('node.js')];
  const profile = await (await get('/profile.json')).json();
  const client = await createClient({
    profile,
    platform: nodePlatform({ stateDir: join(folder, 'device') }),
  });
  await client.state.challenge.answer('newcomer@example.com');
  let letter;
  for (let tries = 0; !letter && tries < 100; tries++) {
    await pause(100);
    [letter] = (await (await get('/demo/mail')).json()).letters;
  }
  await client.state.challenge.answer(/\d{4} \d{4}/.exec(letter.text)[0]);
  await client.state.challenge.answer('tangerine kettle orbit');
  assert.equal(client.state.session.account.username, 'newcomer@example.com');
  client.close();
}

async function check(name, server, client) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{"private": true}');
  npm(folder, 'install', server, client);

  const demo = spawn(join(folder, 'node_modules/.bin/handfast'), ['serve', '--demo', '--port', '0'], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const closed = once(demo, 'close');
  try {
    const [banner] = await Promise.race([once(demo.stdout, 'data'), closed]);
    await useDemo(folder, /http:\S+/.exec(banner)[0]);
    console.log(`Installed from ${name}: the demo serves the app, and a device signs in.`);
  } finally {
    demo.kill();
    await closed;
  }
}

try {
  npm(root, 'pack', '--include-workspace-root', '-w', 'packages/client', '--pack-destination', scratch);
  const tarball = (pattern) =>
    join(
      scratch,
      readdirSync(scratch).find((name) => pattern.test(name)),
    );
  const client = tarball(/^handfast-client/);
  await check('a tarball', tarball(/^handfast-\d/), client);
  await check('git', `git+${pathToFileURL(root)}`, client);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
