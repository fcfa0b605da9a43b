import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { crc32 } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { describeFace, loadModels } from '../../matcher/src/face.ts';
import { readOptions } from '../../matcher/src/options.ts';
import { Queue } from '../../matcher/src/queue.ts';
import { cameraFilm, group, requireFromMatcher, selfie, sharp, wall } from './faces.ts';
import { runMatcher, startMatcher } from './matcher-process.ts';

const token = 'a-token-for-tests';
const json = { 'content-type': 'application/json' };
const headers = { ...json, authorization: `Bearer ${token}` };
const mebibyte = 1024 * 1024;
const frame = expect.stringMatching(/^[\w-]{43}$/);

let matcher: Awaited<ReturnType<typeof startMatcher>>;
let template: string;

async function send(path, init, { url } = matcher) {
  const response = await fetch(url + path, { headers, ...init });
  return { status: response.status, body: await response.json() };
}
const post = (path, body, to) => send(path, { method: 'POST', body: JSON.stringify(body) }, to);
const enrol = (image, to) => post('/templates', { image: image.toString('base64') }, to);
const compare = (image, against = template, to = matcher) =>
  post('/matches', { image: image.toString('base64'), template: against }, to);

const matched = (match) => ({ status: 200, body: { match, frame } });
const refused = (error, status = 422) => ({ status, body: { error } });
const edited = async (edit) => edit(sharp(await selfie('first', 1))).toBuffer();
const padded = (image, length) => Buffer.concat([image], length);
const blank = (width, height) => sharp({ create: { width, height, channels: 3, background: 'tan' } });

async function anotherMatcher(options) {
  const another = await startMatcher(options);
  onTestFinished(another.stop);
  return another;
}

beforeAll(async () => {
  matcher = await startMatcher({ token });
  ({ template } = (await enrol(await selfie('first', 0))).body);
});
afterAll(() => matcher?.stop());

describe('matching', () => {
  test('a template is a short string that names its model, and claims no liveness', async () => {
    const enrolled = await enrol(await selfie('second', 0));
    expect(enrolled).toEqual({
      status: 200,
      body: { template: expect.stringMatching(/^face-api-dlib-resnet\.v1\.[\w-]{683}$/), frame },
    });
    expect(await compare(await selfie('second', 29), enrolled.body.template)).toEqual(matched(true));
    expect(await compare(await selfie('first', 29), enrolled.body.template)).toEqual(matched(false));
  });

  test('another take of the same face matches, with no score', async () => {
    expect(await compare(await selfie('first', 63))).toEqual(matched(true));
  });

  test('a different face does not match', async () => {
    expect(await compare(await selfie('second', 1))).toEqual(matched(false));
  });

  test('a template outlives its process, and the threshold decides what matches it', async () => {
    const strict = await anotherMatcher({ flags: ['--threshold', '0.001'] });
    expect(await compare(await selfie('first', 0), template, strict)).toEqual(matched(true));
    expect(await compare(await selfie('first', 63), template, strict)).toEqual(matched(false));
  });
});

describe('pictures', () => {
  test("a JPEG with the wrong scan parameters that Samsung's cameras write matches", async () => {
    const image = await selfie('first', 1);
    const scan = image.indexOf('ffda', 0, 'hex');
    const spectralEnd = scan + image.readUInt16BE(scan + 2);
    expect(image[spectralEnd]).toBe(63);
    image[spectralEnd] = 0;
    await expect(sharp(image).toBuffer()).rejects.toThrow('Invalid SOS parameters');
    expect(await compare(image)).toEqual(matched(true));
  });

  test.for([
    ['a PNG', (image) => image.png()],
    ['a palette PNG', (image) => image.png({ palette: true, effort: 1 })],
    ['a PNG with alpha', (image) => image.ensureAlpha(0.95).png()],
    ['a 16-bit PNG', (image) => image.toColourspace('rgb16').png()],
    ['a 16-bit grey PNG with alpha', (image) => image.ensureAlpha().toColourspace('grey16').png()],
    ['a WebP', (image) => image.webp()],
    ['a grey JPEG', (image) => image.toColourspace('b-w').jpeg()],
    ['a CMYK JPEG', (image) => image.toColourspace('cmyk').jpeg()],
    ['a progressive JPEG', (image) => image.jpeg({ progressive: true })],
    [
      'a face that fills the picture',
      (image) => image.extract({ left: 170, top: 70, width: 300, height: 380 }),
    ],
    ['a face far from the camera', (image) => image.extend({ top: 900, left: 1400, background: 'grey' })],
    ['a JPEG of 64 megapixels', (image) => image.resize(8000, 8000, { kernel: 'nearest' }).jpeg()],
  ])('%s is read', async ([, edit]) => {
    expect(await compare(await edited(edit))).toEqual(matched(true));
  });

  // How a camera stores the pixels for each tag. sharp mirrors before it rotates.
  test.for([
    [1, false, 0],
    [2, true, 0],
    [3, false, 180],
    [4, true, 180],
    [5, true, 270],
    [6, false, 270],
    [7, true, 90],
    [8, false, 90],
  ])('EXIF orientation %i is put upright', async ([orientation, mirrored, angle]) => {
    const stored = await edited((image) => image.flop(mirrored).rotate(angle).png());
    expect(await compare(await sharp(stored).withMetadata({ orientation }).jpeg().toBuffer())).toEqual(
      matched(true),
    );

    // A mirrored face would match too, so only a lossless copy shows that the pixels came back exactly.
    const lossless = await enrol(await sharp(stored).withMetadata({ orientation }).png().toBuffer());
    expect(lossless.body.template).toBe((await enrol(await selfie('first', 1))).body.template);
  });

  test('a file of exactly 16 MiB is read', async () => {
    expect(await compare(padded(await selfie('first', 1), 16 * mebibyte))).toEqual(matched(true));
  });
});

describe('frames', () => {
  /** Puts a segment into a JPEG without touching its pixels. */
  function withSegment(jpeg, marker, ...parts) {
    const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
    const length = content.length + 2;
    const header = Buffer.from([0xff, marker, length >> 8, length & 0xff]);
    return Buffer.concat([jpeg.subarray(0, 2), header, content, jpeg.subarray(2)]);
  }
  const metadataOf = async (image) => sharp(await image.jpeg().toBuffer()).metadata();

  test.for([
    ['trailing bytes', (jpeg) => Buffer.concat([jpeg, Buffer.from('more')])],
    ['a comment', (jpeg) => withSegment(jpeg, 0xfe, 'a comment')],
    [
      'an orientation that mirrors it',
      async (jpeg) =>
        withSegment(jpeg, 0xe1, (await metadataOf(blank(1, 1).withMetadata({ orientation: 2 }))).exif),
    ],
    [
      'a colour profile',
      async (jpeg) =>
        withSegment(
          jpeg,
          0xe2,
          'ICC_PROFILE\0\x01\x01',
          (await metadataOf(blank(1, 1).withIccProfile('p3'))).icc,
        ),
    ],
    ['a lossless change of format', (jpeg) => sharp(jpeg).png().toBuffer()],
  ])('a picture keeps its frame after %s', async ([, change]) => {
    const original = await selfie('first', 2);
    const { body } = await enrol(original);
    expect(await compare(await change(original))).toEqual({
      status: 200,
      body: { match: true, frame: body.frame },
    });
  });

  test('another take has another frame', async () => {
    const [one, other] = [await compare(await selfie('first', 3)), await compare(await selfie('first', 4))];
    expect(one.body.frame).not.toBe(other.body.frame);
  });

  test('no two frames of the camera film have the same pixels', async () => {
    const jpegs = (await cameraFilm('first')).toString('latin1').split(/(?=\xff\xd8\xff)/);
    const digests = new Set();
    for (const jpeg of jpegs) {
      const pixels = await sharp(Buffer.from(jpeg, 'latin1')).raw().toBuffer();
      digests.add(createHash('sha256').update(pixels).digest('hex'));
    }
    expect([jpegs.length, digests.size]).toEqual([120, 120]);
  });
});

describe('refusals', () => {
  const firstHalf = (image) => image.subarray(0, image.length >> 1);

  async function withOnlooker() {
    const input = await sharp(await selfie('second', 1))
      .resize(48, 60)
      .toBuffer();
    return edited((image) => image.resize(360, 480).composite([{ input, left: 305, top: 20 }]));
  }

  /** A one-pixel PNG whose header claims another size, so it can only be measured, not decoded. */
  async function claiming(width, height) {
    const png = await blank(1, 1).png().toBuffer();
    png.writeUInt32BE(width, 16);
    png.writeUInt32BE(height, 20);
    png.writeUInt32BE(crc32(png.subarray(12, 29)), 29);
    return png;
  }

  test.for([
    ['a wall', 'no_face', wall],
    ['one pixel', 'no_face', () => blank(1, 1).png().toBuffer()],
    ['a thin strip', 'no_face', () => blank(20_000, 2).png().toBuffer()],
    ['a wholly transparent face', 'no_face', () => edited((image) => image.ensureAlpha(0).png())],
    ['a group', 'several_faces', group],
    ['a close face with a small one behind it', 'several_faces', withOnlooker],
    ['an empty file', 'not_an_image', () => Buffer.alloc(0)],
    ['text', 'not_an_image', () => Buffer.from('not a picture')],
    [
      'an SVG',
      'not_an_image',
      () => Buffer.from('<svg width="64" height="64"><rect width="9" height="9"/></svg>'),
    ],
    ['a GIF', 'not_an_image', () => edited((image) => image.gif({ effort: 1 }))],
    ['a TIFF', 'not_an_image', () => edited((image) => image.tiff())],
    ['an AVIF', 'not_an_image', () => blank(64, 64).avif({ effort: 0 }).toBuffer()],
    ['half a JPEG', 'not_an_image', async () => firstHalf(await selfie('first', 1))],
    ['half a PNG', 'not_an_image', async () => firstHalf(await edited((image) => image.png()))],
    ['half a WebP', 'not_an_image', async () => firstHalf(await edited((image) => image.webp()))],
    [
      'a corrupt JPEG',
      'not_an_image',
      async () => (await selfie('first', 1)).fill('ffd0', 9000, 9100, 'hex'),
    ],
    ['a corrupt PNG', 'not_an_image', async () => (await edited((image) => image.png())).fill(0, 9000, 9100)],
    ['one byte over 16 MiB', 'too_many_bytes', async () => padded(await wall(), 16 * mebibyte + 1)],
    ['a file of 32 MiB', 'too_many_bytes', async () => padded(await wall(), 32 * mebibyte)],
    ['one row over 64 megapixels', 'too_many_pixels', () => claiming(8000, 8001)],
    ['a header that claims 10 gigapixels', 'too_many_pixels', () => claiming(100_000, 100_000)],
  ])('%s is refused as %s', async ([, error, make]) => {
    const image = await make();
    expect(await enrol(image)).toEqual(refused(error));
    expect(await compare(image)).toEqual(refused(error));
  });

  const holding = (values) => template.replace(/[^.]+$/, Buffer.from(values.buffer).toString('base64url'));

  test.for([
    ['is empty', () => ''],
    ['comes from another matcher', () => 'x'.repeat(64 * 1024)],
    ['names another version', () => template.replace('.v1.', '.v2.')],
    ['has a stray character', () => `${template}!`],
    ['holds nothing', () => holding(new Float32Array(0))],
    ['is too short', () => holding(new Float32Array(127))],
    ['is too long', () => holding(new Float32Array(129))],
    ['holds NaN', () => holding(new Float32Array(128).fill(Number.NaN, 127))],
    ['holds infinity', () => holding(new Float32Array(128).fill(Number.POSITIVE_INFINITY))],
  ])('a template that %s is unknown', async ([, make]) => {
    expect(await compare(await selfie('first', 0), make())).toEqual(refused('unknown_template'));
  });

  test('a template of zeros does not match', async () => {
    expect(await compare(await selfie('first', 0), holding(new Float32Array(128)))).toEqual(matched(false));
  });

  test.for([
    ['no body', '/templates', ''],
    ['broken JSON', '/templates', '{"image":'],
    ['null', '/templates', 'null'],
    ['no image', '/templates', '{}'],
    ['an image that is not a string', '/templates', '{"image":[1]}'],
    ['base64url', '/templates', '{"image":"-_-_"}'],
    ['a data URL', '/templates', '{"image":"data:image/png;base64,AAAA"}'],
    ['no template', '/matches', '{"image":"AAAA"}'],
    ['a template that is not a string', '/matches', '{"image":"AAAA","template":1}'],
    [
      'a template over 64 KiB',
      '/matches',
      JSON.stringify({ image: 'AAAA', template: 'x'.repeat(64 * 1024 + 1) }),
    ],
    ['another media type', '/templates', '{"image":"AAAA"}', 'image/jpeg'],
  ])('a request with %s is malformed', async ([, path, body, type = 'application/json']) => {
    const answer = await send(path, { method: 'POST', body, headers: { ...headers, 'content-type': type } });
    expect(answer).toEqual(refused('malformed_request', 400));
  });

  test('an unknown path is not found', async () => {
    expect(await send('/faces')).toEqual(refused('not_found', 404));
  });
});

describe('the token', () => {
  test('the health check passes with it', async () => {
    expect(await send('/healthz')).toEqual({ status: 200, body: {} });
  });

  test.for([undefined, 'Bearer', 'Bearer wrong', `Bearer ${token}x`, `Basic ${token}`, token])(
    'every route refuses the authorization %s',
    async (authorization) => {
      const init = { headers: { ...json, ...(authorization && { authorization }) } };
      expect(await send('/healthz', init)).toEqual(refused('unauthorized', 401));
      for (const path of ['/templates', '/matches'])
        expect(await send(path, { ...init, method: 'POST', body: '{}' })).toEqual(
          refused('unauthorized', 401),
        );
    },
  );

  test('none is asked for when none is set', async () => {
    expect(await send('/healthz', { headers: {} }, await anotherMatcher())).toEqual({
      status: 200,
      body: {},
    });
  });

  test.for(['0.0.0.0', '::', '192.0.2.1', '127.0.0.1.example'])('the host %s needs one', (host) => {
    for (const env of [{}, { HANDFAST_MATCHER_TOKEN: '' }])
      expect(() => readOptions(['--host', host], env)).toThrow('Set HANDFAST_MATCHER_TOKEN');
    expect(readOptions(['--host', host], { HANDFAST_MATCHER_TOKEN: token })).toMatchObject({ host, token });
  });

  test.for(['127.0.0.1', '127.0.0.2', '::1', 'localhost'])('the host %s needs none', (host) => {
    expect(readOptions(['--host', host], {})).toMatchObject({ host });
  });

  test('one that no header could carry is refused', () => {
    expect(() => readOptions([], { HANDFAST_MATCHER_TOKEN: `${token}\n` })).toThrow('printable ASCII');
  });
});

describe('load', () => {
  /** Resolves once the matcher has the request's headers; `finish()` sends the body. */
  async function begin({ url }, image) {
    const sending = request(`${url}/templates`, {
      method: 'POST',
      headers: { ...headers, expect: '100-continue' },
    });
    await once(sending, 'continue');
    const finish = () => sending.end(JSON.stringify({ image: image.toString('base64') }));
    return { sending, finish };
  }

  async function statusOf({ sending, finish }) {
    finish();
    const [response] = await once(sending, 'response');
    return response.resume().statusCode;
  }

  /** Sends the body, closes this end, and waits until the matcher has closed its own. */
  async function hangUp({ sending, finish }) {
    sending.on('error', () => {}).on('response', (response) => response.resume());
    await once(finish(), 'finish');
    await once(sending.socket.end(), 'close');
  }

  test('a flood is partly turned away with 503, and the matcher recovers', async () => {
    const image = await wall();
    const callers = await Promise.all(Array.from({ length: 24 }, () => begin(matcher, image)));
    expect(new Set(await Promise.all(callers.map(statusOf)))).toEqual(new Set([422, 503]));
    expect(await compare(await selfie('first', 5))).toEqual(matched(true));
  });

  test('callers who hang up leave their places free', async () => {
    const image = await wall();
    const callers = await Promise.all(Array.from({ length: 9 }, () => begin(matcher, image)));
    await Promise.all(callers.map(hangUp));

    const next = await Promise.all(Array.from({ length: 8 }, () => begin(matcher, image)));
    expect(await Promise.all(next.map(statusOf))).toEqual(Array(8).fill(422));
  });

  test('the queue runs one job at a time, and never that of a caller who has gone', async () => {
    const queue = new Queue(1);
    const [staying, leaving] = [new AbortController(), new AbortController()];
    const [skipped, next] = [vi.fn(), vi.fn(async () => 'done')];
    let fail: (error: Error) => void;
    const running = queue.run(staying.signal, () => new Promise((_, reject) => (fail = reject)));
    const abandoned = queue.run(leaving.signal, skipped);
    await expect(queue.run(staying.signal, skipped)).rejects.toMatchObject({ code: 'busy' });

    leaving.abort();
    const waiting = queue.run(staying.signal, next);
    await expect(abandoned).rejects.toMatchObject({ name: 'AbortError' });
    expect(next).not.toHaveBeenCalled();

    fail(new Error('failed'));
    await expect(running).rejects.toThrow('failed');
    expect(await waiting).toBe('done');
    expect(skipped).not.toHaveBeenCalled();
  });

  test('a request in hand is answered before the matcher stops', async () => {
    const stopping = await anotherMatcher();
    const caller = await begin(stopping, await selfie('first', 6));
    const ended = stopping.stop();
    expect(await statusOf(caller)).toBe(200);
    expect(await ended).toBe(0);
  });

  test('no tensor outlives its picture, whatever the outcome', async () => {
    const tf = requireFromMatcher('@tensorflow/tfjs');
    await loadModels();
    const before = tf.memory().numTensors;
    const outcomes = [];
    for (const image of [await selfie('first', 7), await group(), await wall()]) {
      const { data, info } = await sharp(image).raw().toBuffer({ resolveWithObject: true });
      outcomes.push(await describeFace({ data, ...info }).catch(({ code }) => code));
    }
    expect(outcomes).toEqual([expect.any(Float32Array), 'several_faces', 'no_face']);
    expect(before).toBeGreaterThan(0);
    expect(tf.memory().numTensors).toBe(before);
  });
});

describe('the command', () => {
  test('by default it listens on loopback, with a stricter threshold than the library', () => {
    expect(readOptions([], {})).toEqual({ host: '127.0.0.1', port: 8790, threshold: 0.45, token: undefined });
  });

  test.for([
    ['--port 65536', 2, '--port must be a whole number'],
    ['--port http', 2, '--port must be a whole number'],
    ['--threshold 0', 2, '--threshold must be a number between 0 and 1'],
    ['--threshold 45', 2, '--threshold must be a number between 0 and 1'],
    ['--threshold strict', 2, '--threshold must be a number between 0 and 1'],
    ['--threshold', 2, 'argument missing'],
    ['--host=', 2, '--host must not be empty'],
    ['--prot 1', 2, "Unknown option '--prot'"],
    ['--help', 0, 'Usage: handfast-matcher'],
  ])('%s ends with code %i and an explanation', async ([flags, code, explanation]) => {
    const { ended, output } = runMatcher(['--port', '0', ...flags.split(' ')]);
    expect(await ended).toBe(code);
    expect(output()).toContain(explanation);
  });

  test('a port that is taken gets one line of explanation', async () => {
    const { ended, output } = runMatcher(['--port', new URL(matcher.url).port]);
    expect(await ended).toBe(1);
    expect(output()).toMatch(/^The matcher could not start: .*address already in use.*\n$/);
  });

  test('after all these requests it has printed only its address, its setting and its warning', () => {
    expect(matcher.output().split('\n').filter(Boolean)).toEqual([
      `The Handfast reference face matcher is listening on ${matcher.url}`,
      'Start the Handfast server with:',
      `  HANDFAST_FACE_MATCHER_URL=${matcher.url}`,
      'This matcher has no liveness check: a photograph of the right face passes.',
    ]);
  });
});
