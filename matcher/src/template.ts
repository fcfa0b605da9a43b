import { Refusal } from './refusal.ts';

// Change this with the models or the alignment, since their descriptors cannot be compared with older ones.
const prefix = 'face-api-dlib-resnet.v1.';
const dimensions = 128;
const floatBytes = 4;

export function writeTemplate(descriptor: Float32Array): string {
  const bytes = Buffer.alloc(dimensions * floatBytes);
  for (const [index, value] of descriptor.entries()) bytes.writeFloatLE(value, index * floatBytes);
  return prefix + bytes.toString('base64url');
}

export function readTemplate(template: string): Float32Array {
  const bytes = Buffer.from(template.slice(prefix.length), 'base64url');
  if (bytes.length !== dimensions * floatBytes || template !== prefix + bytes.toString('base64url'))
    throw new Refusal('unknown_template');

  const descriptor = Float32Array.from({ length: dimensions }, (_, index) =>
    bytes.readFloatLE(index * floatBytes),
  );
  if (!descriptor.every(Number.isFinite)) throw new Refusal('unknown_template');
  return descriptor;
}

export function distance(one: Float32Array, other: Float32Array): number {
  return Math.hypot(...one.map((value, index) => value - (other[index] ?? Number.NaN)));
}
