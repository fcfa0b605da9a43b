import { randomBytes } from 'node:crypto';
import { HandfastError } from '@handfast/protocol';
import type { FastifyRequest } from 'fastify';
import { createAccount, newAccountSchema } from '../accounts/create.ts';
import { findAccountByIdentity, linkIdentity } from '../accounts/identities.ts';
import { type Account, findAccountByName } from '../accounts/queries.ts';
import { MINUTE } from '../clock.ts';
import { sha256 } from '../keys/es256.ts';
import { type Services, type Transaction, transact } from '../scope.ts';
import { asStranger, completeLogin, mayLogIn } from './login.ts';
import type { Authorization, Person, Provider } from './provider.ts';

export const SIGN_ON_MS = 10 * MINUTE;

interface SignOn extends Authorization {
  /** Where the app asked to be sent back to. */
  appUri: string;
}

export const randomToken = (): string => randomBytes(32).toString('base64url');

const failed = (detail: string) => new HandfastError('sign_on_failed', { detail });

export async function beginSignOn(
  services: Services,
  provider: Provider,
  request: FastifyRequest,
  { redirectUri: appUri, state, codeChallenge }: Omit<Authorization, 'nonce'>,
): Promise<string> {
  const { config, site } = services;
  if (![...config.oauth.redirectUris, ...site.urls.map((url) => `${url}/sign-on`)].includes(appUri)) {
    throw new HandfastError('invalid_request', {
      field: 'redirectUri',
      detail: 'It is not one of oauth.redirectUris.',
    });
  }
  const relayed = config.oauth.mobileRedirect && !/^https?:/.test(appUri);
  const redirectUri = relayed ? `${site.url}/api/oauth/mobile-redirect` : appUri;
  const signOn: SignOn = { appUri, redirectUri, state, codeChallenge, nonce: randomToken() };
  const url = await provider.authorizationUrl(signOn);

  await transact(services, asStranger(request), async ({ db, vault, now }) => {
    const id = sha256(state);
    const added = await db
      .insertInto('signOns')
      .values({ id, sealed: vault.seal(`sign-on:${id}`, signOn), expiresAt: now + SIGN_ON_MS })
      .onConflict((conflict) => conflict.doNothing())
      .returning('id')
      .executeTakeFirst();
    if (!added)
      throw new HandfastError('invalid_request', { field: 'state', detail: 'That state is in use.' });
  });
  return url;
}

export async function findSignOn(
  { store, vault, clock }: Services,
  state: string,
): Promise<SignOn | undefined> {
  const id = sha256(state);
  const row = await store.db
    .selectFrom('signOns')
    .select('sealed')
    .where('id', '=', id)
    .where('expiresAt', '>', clock.now())
    .executeTakeFirst();
  return row && vault.open(`sign-on:${id}`, row.sealed);
}

async function accountFor(tx: Transaction, person: Person): Promise<Account | undefined> {
  const { verifiedEmail: email } = person;
  const known = await findAccountByIdentity(tx, person);
  if (known || !email) return known;
  const named = await findAccountByName(tx, email);
  // Folding lets different mailboxes share a canonical form, so only case may differ here.
  if (named) return named.email.toLowerCase() === email.toLowerCase() ? named : undefined;

  const name = newAccountSchema.shape.name.catch(undefined).parse(person.name);
  const details = newAccountSchema.safeParse({ username: email, email, name }).data;
  if (!details || !tx.config.oauth.autoRegister) return undefined;
  const account = await createAccount(tx, details);
  await linkIdentity(tx, account, person);
  return account;
}

export async function finishSignOn(
  services: Services,
  provider: Provider,
  request: FastifyRequest,
  given: { url: string; state: string | undefined; verifier: string | undefined },
) {
  const { search, searchParams } = new URL(given.url);
  const state = searchParams.get('state') ?? '';
  const signOn = (given.state ?? state) === state ? await findSignOn(services, state) : undefined;
  if (!signOn) throw failed('The state is wrong, used or expired.');
  // Checked here too, since a provider may ignore PKCE. It is what ties the callback to the app that began.
  if (!given.verifier || sha256(given.verifier) !== signOn.codeChallenge)
    throw failed('The code verifier is wrong or missing.');

  const spent = await transact(services, asStranger(request), ({ db }) =>
    db.deleteFrom('signOns').where('id', '=', sha256(state)).returning('id').executeTakeFirst(),
  );
  if (!spent) throw failed('The state is wrong, used or expired.');

  const person = await provider.identify(signOn, search, given.verifier);
  const account = await transact(services, asStranger(request), (tx) => accountFor(tx, person));
  if (!account || !mayLogIn(services.config, account)) throw new HandfastError('sign_on_refused');
  return completeLogin(services, request, account, 'fed', async (tx, current) => {
    if (!(await linkIdentity(tx, current, person))) throw new HandfastError('sign_on_refused');
  });
}
