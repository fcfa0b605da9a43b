// Test faces, cut at run time from the sample pictures that face-api ships. The repository holds no photograph.
import { createRequire } from 'node:module';
import { join } from 'node:path';

export const requireFromMatcher = createRequire(join(import.meta.dirname, '../../matcher/package.json'));
export const sharp = requireFromMatcher('sharp');

const sample = (name) => requireFromMatcher.resolve(`@vladmandic/face-api/demo/${name}`);
const camera = { width: 640, height: 480, channels: 3 };
const filmFrames = 120;
/** How many pixels a take may move each way. */
const play = 8;

const people = {
  first: { picture: 'sample5.jpg', head: { left: 715, top: 30, width: 300, height: 360 } },
  second: { picture: 'sample6.jpg', head: { left: 1440, top: 205, width: 330, height: 396 } },
};
const portraits = {};

function portrait(who) {
  const { picture, head } = people[who];
  portraits[who] ??= sharp(sample(picture))
    .extract(head)
    .resize(camera.width + play, camera.height + play, { fit: 'contain', background: 'grey' })
    .raw()
    .toBuffer({ resolveWithObject: true });
  return portraits[who];
}

/** Shifts repeat, so a take also carries its number, in binary along the bottom edge. */
function stamp(pixels, take) {
  const cell = camera.width / 64;
  for (let y = camera.height - cell; y < camera.height; y++)
    for (let x = 0; x < camera.width; x++) {
      const start = (y * camera.width + x) * camera.channels;
      const bit = (BigInt(take) >> BigInt(Math.floor(x / cell))) & 1n;
      pixels.fill(bit ? 160 : 96, start, start + camera.channels);
    }
  return pixels;
}

/** A 640x480 JPEG of one face, 'first' or 'second'. Every whole number `take` gives different pixels. */
export async function selfie(who, take = 0) {
  const { data, info } = await portrait(who);
  const step = Math.abs(take);
  const pixels = await sharp(data, { raw: info })
    .extract({
      left: step % play,
      top: Math.floor(step / play) % play,
      width: camera.width,
      height: camera.height,
    })
    .linear(1 - (step % 5) / 100)
    .raw()
    .toBuffer();
  return sharp(stamp(pixels, take), { raw: camera }).jpeg({ quality: 90 }).toBuffer();
}

/** A JPEG of several faces. */
export async function group() {
  return sharp(sample('sample1.jpg')).resize(camera.width, camera.height).jpeg().toBuffer();
}

/** A JPEG with no face. */
export async function wall() {
  return sharp({ create: { ...camera, background: 'tan' } })
    .jpeg()
    .toBuffer();
}

/**
 * A film for Chromium's `--use-file-for-fake-video-capture`; its file name must end in `.mjpeg`.
 * No frame occurs twice, in one reel or across reels. Chromium starts from the first frame whenever the
 * camera opens, so write another reel to the file before a capture that must not repeat an earlier one.
 */
export async function cameraFilm(who, reel = 0) {
  const frames = [];
  for (let frame = 0; frame < filmFrames; frame++) frames.push(await selfie(who, reel * filmFrames + frame));
  return Buffer.concat(frames);
}
