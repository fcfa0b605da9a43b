import { join } from 'node:path';
import react from '@vitejs/plugin-react';
import { defineConfig } from 'vite';
import { precompress } from './precompress.ts';
import { startUpMessages } from './start-up-messages.ts';

const root = join(import.meta.dirname, '../..');

export default defineConfig({
  base: './',
  logLevel: 'warn',
  plugins: [react(), startUpMessages(join(root, 'locales')), precompress()],
  resolve: {
    alias: [
      { find: /^@handfast\/([\w-]+)$/, replacement: `${root}/packages/$1/src/index.ts` },
      { find: /^@handfast\/([\w-]+)\/(.+)$/, replacement: `${root}/packages/$1/src/$2.ts` },
    ],
  },
  build: {
    outDir: join(root, 'dist/web'),
    emptyOutDir: true,
    // The content security policy allows no data: URIs.
    assetsInlineLimit: 0,
  },
});
