import { join } from 'node:path';
import { mergeConfig } from 'vite';
import web from '../web/vite.config.ts';

export default mergeConfig(web, { build: { outDir: join(import.meta.dirname, '../../dist/console') } });
