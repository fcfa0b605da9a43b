import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { ROOT } from './processes.mjs';

const gzipKb = (files) =>
  files.reduce((total, file) => total + gzipSync(file, { level: 9 }).length, 0) / 1000;

/** Every export of the core and the browser platform, with their dependencies and built-in texts. */
async function sdkGzipKb(folder) {
  const entry = join(folder, 'sdk.js');
  const exports = ['index', 'browser'].map(
    (name) => `export * from ${JSON.stringify(join(ROOT, `packages/client/dist/${name}.js`))};`,
  );
  writeFileSync(entry, exports.join('\n'));
  const { output } = await build({
    configFile: false,
    logLevel: 'silent',
    root: folder,
    build: {
      write: false,
      modulePreload: false,
      rollupOptions: { input: entry, preserveEntrySignatures: 'strict' },
    },
  });
  return gzipKb(output.map(({ code }) => code ?? ''));
}

/** The scripts that the page loads or preloads. The first screen imports nothing later. */
function firstScreenGzipKb() {
  const read = (path) => readFileSync(join(ROOT, 'dist/web', path));
  return gzipKb(
    [...String(read('index.html')).matchAll(/(?:src|href)="([^"]+\.js)"/g)].map(([, path]) => read(path)),
  );
}

export const measureSizes = async (folder) => ({
  sdkGzipKb: await sdkGzipKb(folder),
  firstScreenGzipKb: firstScreenGzipKb(),
});
