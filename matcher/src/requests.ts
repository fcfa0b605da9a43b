import { z } from 'zod';
import { limits } from './limits.ts';
import { Refusal } from './refusal.ts';

/** Room for the largest image in base64, the largest template, and the JSON around them. */
export const bodyLimit = Math.ceil(limits.imageBytes / 3) * 4 + limits.templateLength + 1024;

const templateRequest = z.object({ image: z.string() });
const matchRequest = templateRequest.extend({ template: z.string().max(limits.templateLength) });

export function readTemplateRequest(body: unknown): { image: Buffer } {
  return { image: readImage(parse(templateRequest, body).image) };
}

export function readMatchRequest(body: unknown): { image: Buffer; template: string } {
  const { image, template } = parse(matchRequest, body);
  return { image: readImage(image), template };
}

function parse<T>(schema: z.ZodType<T>, body: unknown): T {
  const result = schema.safeParse(body);
  if (!result.success) throw new Refusal('malformed_request');
  return result.data;
}

function readImage(base64: string): Buffer {
  const image = Buffer.from(base64, 'base64');
  // Node.js skips whatever is not base64, so only the round trip shows that it all was.
  if (image.toString('base64') !== base64) throw new Refusal('malformed_request');
  if (image.length > limits.imageBytes) throw new Refusal('too_many_bytes');
  return image;
}
