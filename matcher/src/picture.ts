import { createHash } from 'node:crypto';
import sharp, { type SharpOptions } from 'sharp';
import { limits } from './limits.ts';
import { Refusal } from './refusal.ts';

/** Rows of 8-bit RGB. */
export interface Pixels {
  data: Uint8Array;
  width: number;
  height: number;
}

export interface Picture {
  upright: Pixels;
  /** The same for two files that differ only in metadata or trailing bytes. */
  frame: string;
}

// The detector looks at 512 pixels a side, and the recogniser at a face of 150.
const longestSide = 1024;
// Some phones write this field wrongly. Any other warning means that the pixels are damaged.
const harmless = /Invalid SOS parameters/;

sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({
  operation: ['VipsForeignLoadJpegBuffer', 'VipsForeignLoadPngBuffer', 'VipsForeignLoadWebpBuffer'],
});
// The cache would keep pictures in memory after their requests.
sharp.cache(false);

export async function readPicture(image: Buffer): Promise<Picture> {
  const { width, height } = await orNotAnImage(() => sharp(image, { limitInputPixels: false }).metadata());
  if (width * height > limits.imagePixels) throw new Refusal('too_many_pixels');

  // In turn, since libvips has one error message for the whole process.
  const upright = await decode(image, { autoOrient: true });
  // Orientation and colour profile are metadata too: editing them must not make a used picture look new.
  const stored = await decode(image, { ignoreIcc: true });
  const frame = createHash('sha256').update(`${stored.width}x${stored.height}\n`).update(stored.data);
  return { upright, frame: frame.digest('base64url') };
}

async function decode(image: Buffer, options: SharpOptions): Promise<Pixels> {
  const read = (failOn: 'warning' | 'error') =>
    sharp(image, { ...options, failOn, limitInputPixels: limits.imagePixels })
      .resize(longestSide, longestSide, { fit: 'inside', withoutEnlargement: true })
      .flatten({ background: 'white' })
      .toColourspace('srgb')
      .raw({ depth: 'uchar' })
      .toBuffer({ resolveWithObject: true });
  const { data, info } = await orNotAnImage(() =>
    read('warning').catch((error: Error) =>
      harmless.test(error.message) ? read('error') : Promise.reject(error),
    ),
  );
  return { data, width: info.width, height: info.height };
}

async function orNotAnImage<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch {
    throw new Refusal('not_an_image');
  }
}
