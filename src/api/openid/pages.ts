import { createHash } from 'node:crypto';
import type { ErrorCode } from '@handfast/protocol';
import type { FastifyRequest } from 'fastify';
import type { KoaContextWithOIDC } from 'oidc-provider';
import type { Translator } from '../../core/languages/catalogue.ts';
import { escapeHtml } from '../../core/outbox/letter.ts';
import type { Services } from '../../core/scope.ts';
import { translatorOf } from '../http/route.ts';

// The few pages that have to work with no script and no device: an error, and logging out.

const STYLE = `
:root{color-scheme:light dark;--page:#f3f6f8;--surface:#fff;--text:#13222e;--muted:#4f606e;--accent:#0b5566;--on-accent:#fff}
@media (prefers-color-scheme:dark){:root{--page:#0c131a;--surface:#141d26;--text:#e9eff4;--muted:#a3b2bf;--accent:#7fdbe0;--on-accent:#06262d}}
body{margin:0;padding:10vh 1rem;background:var(--page);color:var(--text);font:1rem/1.5 system-ui,sans-serif;overflow-wrap:anywhere}
main{display:grid;gap:1rem;max-width:24rem;margin:auto;padding:2rem;border-radius:1.25rem;background:var(--surface)}
header{display:flex;align-items:center;gap:.6rem;font-weight:700}
img{max-width:10rem;padding:.2rem;border-radius:.45rem;background:#fff}
h1,p{margin:0}h1{font-size:1.6rem;line-height:1.25}small{color:var(--muted)}a{color:var(--accent)}
button{min-height:3rem;border:0;border-radius:.7rem;background:var(--accent);color:var(--on-accent);font:inherit;font-weight:600;cursor:pointer}`;
const SUBMIT = "document.querySelector('button').click()";

const allowed = (source: string) => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

/** For all that the provider sends. It adds its own script's hash where it posts a form to an app. */
export const PAGE_POLICY = [
  "default-src 'none'",
  `script-src ${allowed(SUBMIT)}`,
  `style-src 'self' ${allowed(STYLE)}`,
  "img-src 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join(';');

/** The first of the app's `ui_locales` that the server speaks. */
export const askedLanguage = (services: Services, context: KoaContextWithOIDC): Translator | undefined =>
  firstSpoken(services, context.oidc.params?.ui_locales ?? context.query.ui_locales);

function firstSpoken({ catalogue }: Services, tags: unknown): Translator | undefined {
  return String(tags ?? '')
    .split(' ', 10)
    .map((tag) => (tag ? catalogue.find(tag.slice(0, 40)) : undefined))
    .find(Boolean);
}

type Writer = (t: Translator['t']) => { title: string; text: string; more?: string };

function render({ config, site }: Services, { t, language }: Translator, write: Writer): string {
  const { title, text, more = '' } = write(t);
  const { support, palette } = config.brand;
  return [
    `<!doctype html><html lang="${language.tag}" dir="${language.direction}"><head><meta charset="utf-8">`,
    `<meta name="viewport" content="width=device-width,initial-scale=1"><link rel="icon" href="${site.url}/logo">`,
    `<title>${escapeHtml(t('app.documentTitle', { page: title, service: config.name }))}</title><style>${STYLE}</style>`,
    palette ? `<link rel="stylesheet" href="${site.url}/brand.css">` : '',
    `</head><body><main><header><img src="${site.url}/logo" alt="" height="32"><bdi>${escapeHtml(config.name)}</bdi></header>`,
    `<h1>${escapeHtml(title)}</h1><p>${escapeHtml(text)}</p>${more}`,
    support ? `<p><a href="${escapeHtml(support.href)}">${escapeHtml(t('app.help'))}</a></p>` : '',
    '</main></body></html>',
  ].join('');
}

function show(services: Services, context: KoaContextWithOIDC, write: Writer): void {
  const translator =
    askedLanguage(services, context) ?? services.catalogue.translator(context.get('accept-language'));
  context.type = 'html';
  context.body = render(services, translator, write);
}

/** For a request that was turned away before the provider saw it, as by a rate limit. */
export function refusalPage(services: Services, request: FastifyRequest, code: ErrorCode): string {
  const { ui_locales } = request.query as { ui_locales?: unknown };
  return render(services, firstSpoken(services, ui_locales) ?? translatorOf(services, request), (t) => ({
    title: t('app.openid.failed'),
    text: t(`error.${code}`),
  }));
}

/** For an error that cannot be sent back to the app. The standard's own words are for whoever set the app up. */
export function errorPage(
  services: Services,
  context: KoaContextWithOIDC,
  out: { error: string; error_description?: string },
  error: Error,
): void {
  const text =
    error.name === 'SessionNotFound'
      ? 'app.openid.expired'
      : out.error === 'server_error'
        ? 'error.internal_error'
        : 'app.openid.misconfigured';
  const cause = [out.error, out.error_description?.slice(0, 200)].filter(Boolean).join(': ');
  show(services, context, (t) => ({
    title: t('app.openid.failed'),
    text: t(text),
    more: `<small><code lang="en" dir="ltr" translate="no">${escapeHtml(cause)}</code></small>`,
  }));
}

/** An app that shows the person's own ID token is believed. Any other site has to ask them. */
export function logoutPage(services: Services, context: KoaContextWithOIDC, form: string): void {
  const { entities, session } = context.oidc;
  const proven = entities.IdTokenHint?.payload.sub === session?.accountId;
  show(services, context, (t) => ({
    title: t('app.action.logOff'),
    text: t('app.openid.logOff'),
    more: [
      `${form}<button form="op.logoutForm" name="logout" value="yes">${escapeHtml(t('app.action.logOff'))}</button>`,
      proven
        ? `<script>${SUBMIT}</script>`
        : `<p><a href="${services.site.url}/">${escapeHtml(t('app.sessions.extend'))}</a></p>`,
    ].join(''),
  }));
}

export const loggedOutPage = (services: Services, context: KoaContextWithOIDC): void =>
  show(services, context, (t) => ({ title: t('app.activity.session.ended'), text: t('app.signOn.done') }));
