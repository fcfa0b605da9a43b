import faceApi from '@vladmandic/face-api/dist/face-api.node-wasm.js';
import sharp from 'sharp';
import type { Pixels } from './picture.ts';
import { Refusal } from './refusal.ts';
import { toTensor, withTensor } from './tensors.ts';

const detectorSide = 512;
// No face fits in less, and the detector divides by a side that it may have scaled down to nothing.
const shortestSide = 32;

/**
 * Where the only face in an upright picture is. The detector misses faces that fill the picture, as a selfie's
 * does, and small ones once the picture is shrunk, so it looks both ways.
 */
export async function findOnlyFace(pixels: Pixels): Promise<faceApi.Box> {
  if (Math.min(pixels.width, pixels.height) < shortestSide) throw new Refusal('no_face');

  const large = atMostOne(await detectFromAfar(pixels));
  const small = atMostOne(await detect(pixels));
  if (large && small && !sameFace(large, small)) throw new Refusal('several_faces');

  const face = large ?? small;
  if (!face) throw new Refusal('no_face');
  return face.clipAtImageBorders(pixels.width, pixels.height);
}

async function detect(pixels: Pixels): Promise<faceApi.Box[]> {
  const faces = await withTensor(toTensor(pixels), (picture) =>
    faceApi.nets.ssdMobilenetv1.locateFaces(picture, { maxResults: 2 }),
  );
  return faces.map((face) => face.box);
}

/** Shows the detector the picture at half size, inside a black margin. */
async function detectFromAfar({ data, width, height }: Pixels): Promise<faceApi.Box[]> {
  const [side, margin] = [detectorSide / 2, detectorSide / 4];
  const framed = await sharp(data, { raw: { width, height, channels: 3 } })
    .resize(side, side, { fit: 'contain', position: 'left top' })
    .extend(margin)
    .raw()
    .toBuffer();
  const faces = await detect({ data: framed, width: detectorSide, height: detectorSide });
  return faces.map((face) => face.shift(-margin, -margin).rescale(Math.max(width, height) / side));
}

function atMostOne([face, another]: faceApi.Box[]): faceApi.Box | undefined {
  if (another) throw new Refusal('several_faces');
  return face;
}

function sameFace(one: faceApi.Box, other: faceApi.Box): boolean {
  return holdsCentre(one, other) || holdsCentre(other, one);
}

function holdsCentre(box: faceApi.Box, { x, y, width, height }: faceApi.Box): boolean {
  const centre = { x: x + width / 2, y: y + height / 2 };
  return box.left < centre.x && centre.x < box.right && box.top < centre.y && centre.y < box.bottom;
}
