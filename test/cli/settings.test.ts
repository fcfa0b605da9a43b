import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { handfast, ROOT } from '../world/command.ts';
import { folderOf } from '../world/files.ts';
import { test } from '../world/index.ts';

const run = (cwd, words, env = {}, user = {}) =>
  spawnSync(process.execPath, [join(ROOT, 'bin/handfast.js'), ...words.split(' ')], {
    cwd,
    env,
    encoding: 'utf8',
    timeout: 30_000,
    ...user,
  });

const oneLine = (pattern) => ({
  status: 1,
  stderr: expect.stringMatching(new RegExp(`^handfast: (?!.*Zq7w).*${pattern.source}.*\\n$`)),
});

const ADD = 'user add anna --email anna@example.com';
const SERVE = 'serve --demo --port 0';

test('a mistake in a setting or in the data folder ends in one line', { tags: 'slow' }, () => {
  const cwd = folderOf({
    'star.yaml': 'oauth:\n  clientSecret: *Zq7w',
    file: '',
    'damaged/handfast.db': 'Not a database. '.repeat(100),
    'mounted/master.key/inner': '',
  });
  const cases = [
    ['profile --config star.yaml', /star\.yaml, line 2: .*put it in quotes/],
    [`${ADD} --data file`, /file: it, or a part of its path, is a file/],
    [`${SERVE} --data file/data`, /file.data: it, or a part of its path, is a file/],
    [`${SERVE} --data damaged`, /handfast\.db is damaged.*handfast restore/],
    ['backup copy --data damaged', /handfast\.db is damaged/],
    ['migrate --to postgres://app:Zq7w/@127.0.0.1/auth', /--to: .*percent-encoded/],
    [`${ADD} --data mounted`, /master\.key: it is a folder/],
  ];
  for (const [words, pattern] of cases) expect(run(cwd, words), words).toMatchObject(oneLine(pattern));
});

test('a folder or a key that this user cannot use is named', { tags: 'slow' }, ({ skip }) => {
  const cwd = folderOf({ 'secret.key': 'Zq7w', 'keyless.yaml': 'masterKeyFile: closed/master.key' });
  // Nothing is closed to root.
  const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
  chmodSync(cwd, 0o777);
  skip(process.platform === 'win32' || run(cwd, '--version', {}, user).status !== 0);
  mkdirSync(join(cwd, 'closed'), { mode: 0o555 });
  chmodSync(join(cwd, 'secret.key'), 0);

  expect(run(cwd, `${SERVE} --data closed`, {}, user)).toMatchObject(
    oneLine(/closed: .*no permission to write/),
  );
  expect(run(cwd, `${ADD} --config keyless.yaml`, {}, user)).toMatchObject(
    oneLine(/Cannot make the master key .*closed.*no permission/),
  );
  expect(run(cwd, ADD, { HANDFAST_MASTER_KEY_FILE: 'secret.key' }, user)).toMatchObject(
    oneLine(/HANDFAST_MASTER_KEY_FILE: secret\.key: .*no permission to read/),
  );
});

test('the key in HANDFAST_MASTER_KEY_FILE is used, a stray variable is reported once, and later damage is named', {
  tags: 'slow',
}, () => {
  const key = Buffer.alloc(32, 7).toString('base64');
  const cwd = folderOf({ key: `${key}\n` });
  const added = run(cwd, ADD, { HANDFAST_MASTER_KEY_FILE: 'key', HANDFAST_PORT: 'tcp://10.43.0.7:8080' });
  expect(added.status).toBe(0);
  expect(existsSync(join(cwd, 'handfast-data/master.key'))).toBe(false);

  const listed = run(cwd, 'user list', { HANDFAST_MASTER_KEY: `"${key}"`, HANDFAST_PROT: '1' });
  expect(listed.stdout).toContain('anna');
  expect(listed.stderr).toMatch(/^handfast: warning: HANDFAST_PROT .*Did you mean HANDFAST_PORT\?\n$/);

  const database = join(cwd, 'handfast-data/handfast.db');
  writeFileSync(database, readFileSync(database).fill(0xff, 20_000));
  expect(run(cwd, 'user list', { HANDFAST_MASTER_KEY: key })).toMatchObject(
    oneLine(/handfast\.db is damaged/),
  );
});

test('a data folder that was made with quotes in its name is not left behind', { tags: 'slow' }, () => {
  const cwd = folderOf({ '"data"/locales/nl.json': '{"sdk.success": "Gelukt"}' });
  expect(run(cwd, 'locale export --language nl', { HANDFAST_DATA: '"data"' })).toMatchObject({
    stdout: expect.stringContaining('Gelukt'),
    stderr: expect.stringContaining('Move it to data'),
  });
});

test('a name alone is sent with the default address, and doctor fails once mail is refused', async ({
  worldWith,
}) => {
  const world = await worldWith({});
  await world.restart({ smtp: { url: world.mail.url, from: 'Example Bank' } });
  await world.activatedDevice();
  expect(world.mail.received[0].headers.get('from').value).toEqual([
    { name: 'Example Bank', address: 'no-reply@localhost' },
  ]);

  world.mail.refusing = true;
  const env = { HANDFAST_SMTP_URL: world.mail.url, HANDFAST_SMTP_FORM: 'a' };
  const { code, stdout } = await handfast(world, ['doctor'], { env });
  expect(code).toBe(1);
  expect(stdout).toMatch(/warn +config .*HANDFAST_SMTP_FROM\?/);
  expect(stdout).toMatch(/FAIL +mail .*451/);
});
