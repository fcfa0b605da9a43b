import { expect } from 'vitest';
import { PASSWORD, test } from './fixture/index.ts';
import { findUntranslated, PSEUDO } from './fixture/pseudo-locale.ts';

const SERVER_ROUTES = /\/(locales\/|profile\.json|device\/v1)/;

const rootOf = ({ page }) => page.evaluate(() => [document.documentElement.lang, document.dir]);

test.for([
  { language: 'ar-SA', locale: 'ar-EG', direction: 'rtl', zero: '٠', script: /\p{Script=Arabic}/u },
  { language: 'hi-IN', locale: 'hi', direction: 'ltr', zero: '०', script: /\p{Script=Devanagari}/u },
])('activates in $language, following the browser', async (row, { world }) => {
  const { language, locale, direction, zero, script } = row;
  const user = await world.addUser();
  const tab = await world.browser({ language, locale });
  await tab.reaches('sdk.lda.signIn');
  expect(await rootOf(tab)).toEqual([language, direction]);
  const logo = await tab.page.locator('.brand img').boundingBox();
  expect(logo.x > tab.page.viewportSize().width / 2).toBe(direction === 'rtl');

  await tab.enterName(user.username);
  const mail = await world.mail.next(user.email);
  expect(mail.subject).toMatch(script);
  const field = tab.field('app.code.label', { count: 8 });
  expect(await field.evaluate((input) => getComputedStyle(input).direction)).toBe('ltr');
  await tab.check('code');
  await tab.enterCode(
    mail.code.replace(/\d/g, (digit) => String.fromCodePoint(zero.codePointAt(0) + +digit)),
  );
  await tab.choosePassword();
  await tab.sees('app.home.signedIn', { name: user.username });
  await tab.check('dashboard');
});

test('the language changes in the middle of a flow, keeping it and what was typed', async ({ world }) => {
  const user = await world.addUser();
  const tab = await world.browser();
  const loads = [];
  await tab.enterName(user.username);
  tab.page.on('load', (page) => loads.push(page));
  await tab.enterMailedCode(user);
  await tab.choosePassword('password');
  await tab.page.getByRole('alert').waitFor();
  await tab.field('app.password.new').fill(PASSWORD);

  await tab.openLanguages();
  const arabic = tab.page.getByRole('button', { name: 'Arabic' });
  expect(await arabic.textContent()).toContain('العربية');
  await arabic.getByText(tab.words('app.language.rightToLeft')).waitFor();
  await tab.check('languages');
  await tab.chooseLanguage('ar-SA');

  await tab.reaches('app.password.setTitle');
  expect(await rootOf(tab)).toEqual(['ar-SA', 'rtl']);
  expect(await tab.page.getByRole('alert').textContent()).toMatch(/^[^a-z]*\p{Script=Arabic}[^a-z]*$/u);
  expect(await tab.field('app.password.new').inputValue()).toBe(PASSWORD);
  await tab.choosePassword();
  await tab.reaches('app.home.title');

  await tab.openLanguages();
  expect(await tab.page.locator('dialog [aria-current=true]').textContent()).toContain('Arabic');
  await tab.chooseLanguage('de-DE');
  await tab.reaches('app.home.title');
  expect(loads).toEqual([]);
  await tab.page.reload();
  await tab.reaches('app.home.title');
});

test('a language that cannot be fetched gives an error and keeps the present one', async ({ world }) => {
  const tab = await world.browser();
  tab.expectFaults(/net::ERR_/);
  await tab.openLanguages();
  const before = await rootOf(tab);
  await tab.page.route(SERVER_ROUTES, (route) => route.abort());
  await tab.page.getByRole('button', { name: 'French' }).click();
  await tab.isTold('error.network');
  expect(await rootOf(tab)).toEqual(before);
});

test('with no server, start-up speaks a shipped language on a first visit', async ({ world }) => {
  const tab = await world.browser({
    language: 'ar-SA',
    before: ({ page }) => page.route(SERVER_ROUTES, (route) => route.abort()),
  });
  tab.expectFaults(/net::ERR_/);
  await tab.reaches('app.startUp.failed');
  await tab.isTold('error.network');
  expect(await rootOf(tab)).toEqual(['ar-SA', 'rtl']);
});

test("with no server, start-up speaks the last choice, even an operator's own language", async ({
  world,
}) => {
  const tab = await world.browser({ language: 'en-US' });
  tab.expectFaults(/net::ERR_/);
  await tab.reaches('sdk.lda.signIn');
  // Shows that the search for stray English finds some where there is some.
  expect(await tab.page.evaluate(findUntranslated)).toContain('Continue');
  await tab.openLanguages();
  await tab.chooseLanguage(PSEUDO);
  await tab.reaches('sdk.lda.signIn');

  await tab.page.route(SERVER_ROUTES, (route) => route.abort());
  await tab.page.reload();
  await tab.reaches('app.startUp.failed');
  await tab.isTold('error.network');
});
