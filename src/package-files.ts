import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Works from src/ and from the bundle in dist/, since both sit one level below the package's root. */
export const packagePath = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

export const packageVersion = (): string =>
  JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version;
