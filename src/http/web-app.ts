import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import serveStatic from '@fastify/static';
import type { FastifyInstance } from 'fastify';
import { isLoopback } from '../config/site.ts';
import { packagePath } from '../package-files.ts';
import type { Services } from '../scope.ts';

const DEMO_PAGES = ['/demo/mailbox', '/demo/shop'];

export async function serveWebApp(app: FastifyInstance, { config, site, log }: Services): Promise<void> {
  const root = packagePath('dist/web');
  const pagePath = join(root, 'index.html');
  if (!existsSync(pagePath)) return log.warn('the web app is not built; run "npm run build"');

  // Makes the page's relative addresses work under a path prefix, with or without a trailing slash.
  const page = readFileSync(pagePath, 'utf8').replace('<head>', `<head><base href="${site.prefix}/">`);
  const home = new URL(site.url);
  for (const path of ['/', ...(config.demo ? DEMO_PAGES : [])]) {
    app.get(path, (request, reply) => {
      // A browser keeps one key for each origin, and WebAuthn does not work on an IP address.
      const twin =
        isLoopback(home.hostname) &&
        request.host !== home.host &&
        site.urls.includes(`${home.protocol}//${request.host}${site.prefix}`);
      return twin ? reply.redirect(site.url + path) : reply.type('text/html; charset=utf-8').send(page);
    });
  }

  await app.register(serveStatic, {
    root,
    index: false,
    wildcard: false,
    globIgnore: ['index.html'],
    cacheControl: false,
    setHeaders(reply, path) {
      const hashed = path.startsWith(join(root, 'assets'));
      reply.header('cache-control', hashed ? 'public, max-age=31536000, immutable' : 'no-cache');
    },
  });
}
