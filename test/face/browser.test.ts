import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { verifyReceipt } from '../../src/index.ts';
import { adminConsole } from '../browser/console-tab.ts';
import { launchChromium } from '../browser/fixture/chromium.ts';
import { test as base } from '../browser/fixture/index.ts';
import { enrol, showFace, stepUpFor } from '../world/selfies.ts';
import { cameraFilm, group, selfie, sharp, wall } from './faces.ts';
import { startMatcher } from './matcher-process.ts';

const TOKEN = 'a-token-for-the-matcher';
const folder = mkdtempSync(join(tmpdir(), 'handfast-camera-'));
const film = join(folder, 'camera.mjpeg');
let matcher: Awaited<ReturnType<typeof startMatcher>>;
let reels = 0;

/** What the camera shows when it is next opened. */
const faceCamera = async (who) => writeFileSync(film, await cameraFilm(who, ++reels));
const settings = () => ({ face: { matcherUrl: matcher.url, matcherToken: TOKEN, timeoutSeconds: 25 } });

const test = base.extend({
  chromium: [
    // biome-ignore lint/correctness/noEmptyPattern: vitest reads a fixture's dependencies from this pattern
    async ({}, use) => {
      await faceCamera('first');
      const browser = await launchChromium([
        '--use-fake-ui-for-media-stream',
        '--use-fake-device-for-media-stream',
        `--use-file-for-fake-video-capture=${film}`,
      ]);
      await use(browser);
      await browser.close();
    },
    { scope: 'file' },
  ],
});

beforeAll(async () => {
  matcher = await startMatcher({ token: TOKEN });
});
afterAll(async () => {
  await matcher.stop();
  rmSync(folder, { recursive: true });
});

/** Counts the camera's open tracks, and lets a test refuse the permission. */
function watchCamera() {
  const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
  const tracks = [];
  window.camerasOn = () => tracks.filter(({ readyState }) => readyState === 'live').length;
  navigator.mediaDevices.getUserMedia = async (wanted) => {
    if (window.refusesCamera) throw new DOMException('Permission denied', 'NotAllowedError');
    const stream = await open(wanted);
    tracks.push(...stream.getTracks());
    return stream;
  };
}

async function takeSelfie(tab, screen) {
  const shutter = tab.button('app.selfie.take').and(tab.page.locator(':not([aria-disabled])'));
  await shutter.waitFor();
  if (screen) await tab.check(screen);
  await shutter.click();
}

test('in a browser: enrols, signs and approves at level 4, refuses another face, and opts out', async ({
  site,
}) => {
  const world = await site(settings());
  const tab = await world.browser({ before: ({ page }) => page.addInitScript(watchCamera) });
  const { page } = await tab.activate();
  const expected = { jwks: await world.jwks(), user: tab.user.username, level: 4 };
  const cameraGoesOff = () => expect.poll(() => page.evaluate('camerasOn()')).toBe(0);

  await tab.follow('app.nav.security');
  await tab.button('app.face.setUp').scrollIntoViewIfNeeded();
  await tab.check('face-off');
  await tab.press('app.face.setUp');
  await tab.sees('sdk.face.consent');
  await tab.check('face-consent');
  await tab.press('app.face.agree');
  await page.evaluate('window.refusesCamera = true');
  await tab.enterPassword();
  await tab.isTold('error.camera_denied');
  await tab.check('face-camera-denied');
  await page.evaluate('window.refusesCamera = false');
  await tab.press('app.startUp.retry');
  await takeSelfie(tab, 'face-selfie');
  await tab.reaches('app.selfie.confirm');
  await cameraGoesOff();
  await tab.check('face-confirm');
  await tab.press('app.selfie.retake');
  await takeSelfie(tab);
  await tab.press('app.selfie.use');
  await tab.isTold('app.activity.face.enrolled');
  await tab.check('face-on');

  async function startSigning(who) {
    await faceCamera(who);
    await tab.press('app.signing.submit');
    await tab.enterPassword();
    await takeSelfie(tab);
  }
  await tab.follow('app.nav.signing');
  await tab.field('app.signing.payload').fill('Sell the house');
  await tab.field('app.signing.reason').fill('Deed');
  await tab.field('app.signing.level4').check();
  await tab.check('face-signing');
  await startSigning('second');
  await tab.isTold('error.face_mismatch');
  await tab.sees('app.attemptsLeft', { count: 4 });
  await tab.check('face-mismatch');
  await tab.press('app.action.close');
  await cameraGoesOff();
  expect(await world.auditTypes()).not.toContain('data.signed');

  await startSigning('first');
  await tab.reaches('app.signing.done');
  await tab.check('face-signed');
  const receipt = await page.locator('code').last().textContent();
  const signature = { kind: 'signature', audience: world.url, payload: 'Sell the house' };
  expect(await verifyReceipt(receipt, { ...expected, ...signature })).toMatchObject({
    amr: ['swk', 'pwd', 'face'],
    face: { liveness: false },
  });

  const backend = await world.backend();
  const approval = await backend.ask(tab.user, { authLevel: 4 });
  await faceCamera('first');
  await tab.follow('app.nav.home');
  await page.locator('.approval .button.primary').click();
  await tab.enterPassword();
  await takeSelfie(tab);
  const { body } = await backend.call(`/approvals/${approval}?wait=30`);
  await verifyReceipt(body.receipt, {
    ...expected,
    kind: 'approval',
    audience: 'shop',
    approval,
    action: 'approve',
  });
  await cameraGoesOff();

  await tab.follow('app.nav.security');
  await tab.press('app.face.delete');
  await tab.sees('app.face.deleteConfirm');
  await tab.check('face-delete');
  await tab.press('app.face.delete');
  await tab.enterPassword();
  await tab.isTold('sdk.face.removed');
  expect(await world.db.selectFrom('faces').select('sealed').execute()).toEqual([{ sealed: null }]);
});

test("from an app's own camera: a phone's sideways photo matches, and each bad one is named", async ({
  worldWith,
}) => {
  const world = await worldWith(settings());
  const phone = await world.activatedDevice({ lda: true });
  const enrolled = await selfie('first', 1);
  await enrol(phone, enrolled.toString('base64'));

  const { result } = await stepUpFor(phone, phone.client.sign({ payload: 'Data', reason: 'Why', level: 4 }));
  const cases = [
    [await wall(), 'no_face'],
    [await group(), 'several_faces'],
    [(await selfie('first', 2)).subarray(0, 2000), 'not_an_image'],
    [Buffer.concat([enrolled, Buffer.from('other bytes, the same pixels')]), 'frame_reused'],
    [await selfie('second', 3), 'face_mismatch'],
  ];
  for (const [image, code] of cases)
    expect((await showFace(phone, image.toString('base64'))).problem.code).toBe(code);

  const upright = await sharp(await selfie('first', 4))
    .resize(4032, 3024)
    .toBuffer();
  const sideways = await sharp(upright)
    .rotate(270)
    .withMetadata({ orientation: 6 })
    .jpeg({ quality: 98 })
    .toBuffer();
  await showFace(phone, sideways.toString('base64'));
  expect((await result).amr).toEqual(['swk', 'lda', 'face']);
});

test('in the console: a receipt says that liveness was not checked, and an admin deletes a template', async ({
  site,
}) => {
  const world = await site(settings());
  const phone = await world.activatedDevice({ lda: true });
  await enrol(phone, (await selfie('first', 1)).toString('base64'));
  const { result } = await stepUpFor(phone, phone.client.sign({ payload: 'Data', reason: 'Why', level: 4 }));
  await showFace(phone, (await selfie('first', 2)).toString('base64'));

  const desk = await adminConsole(world);
  await desk.follow('Receipts');
  await desk.page.locator('textarea').fill((await result).receipt);
  await desk.page.locator('form button[type=submit]').click();
  await desk.sees('No liveness check');
  await desk.check('face-receipt');
  await desk.follow(phone.user.username);
  await desk.named('button', 'Delete template').scrollIntoViewIfNeeded();
  await desk.check('face-user');
  await desk.click('Delete template');
  await desk.stepUp('Delete face template', 'Face template deleted.');
  expect((await phone.client.face.status()).enrolledAt).toBeNull();
});
