import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { test } from '../world/index.ts';

test('a pseudo-locale is served when asked for, and never in place of English', async ({ world }) => {
  const dir = world.folder();
  writeFileSync(join(dir, 'en-XA.json'), JSON.stringify({ 'error.network': '[Ñö ñéţŵöŕķ]' }));
  await world.restart({ languages: { dir } });
  const served = async (tags) => (await fetch(`${world.address}/locales/${tags}`)).json();

  expect((await served('en-XA')).messages['error.network']).toBe('[Ñö ñéţŵöŕķ]');
  for (const tag of ['en', 'en-GB']) expect((await served(tag)).language.tag).toBe('en-US');
});
