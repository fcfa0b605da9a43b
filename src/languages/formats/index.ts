import { extname } from 'node:path';
import type { Format } from './format.ts';
import { json } from './json.ts';

export const FORMATS = { json };

export const formatOf = (path: string): Format | undefined =>
  Object.values(FORMATS).find(({ extension }) => extension === extname(path).toLowerCase());
