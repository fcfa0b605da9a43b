import { HandfastError } from '@handfast/protocol';
import type { Configuration } from 'openid-client';
import type { Identity } from '../accounts/identities.ts';
import { HOUR } from '../clock.ts';
import type { Services } from '../scope.ts';

export interface Person extends Identity {
  /** Only an address that the provider says it has verified. */
  verifiedEmail: string | undefined;
  name: string | undefined;
}

export interface Authorization {
  /** As the provider knows it. */
  redirectUri: string;
  state: string;
  nonce: string;
  codeChallenge: string;
}

const TIMEOUT_SECONDS = 10;
const loadLibrary = () => import('openid-client');
const text = (claim: unknown) => (typeof claim === 'string' && !claim.includes('\0') ? claim : undefined);

/** The OpenID provider. It is looked up on first use, so the server starts while the provider is down. */
export class Provider {
  private readonly services: Services;
  private discovered: { configuration: Configuration; at: number } | undefined;

  constructor(services: Services) {
    this.services = services;
  }

  async authorizationUrl({ redirectUri, state, nonce, codeChallenge }: Authorization): Promise<string> {
    const { buildAuthorizationUrl } = await loadLibrary();
    return buildAuthorizationUrl(await this.configuration(), {
      ...{ redirect_uri: redirectUri, scope: this.services.config.oauth.scope, state, nonce },
      ...{ code_challenge: codeChallenge, code_challenge_method: 'S256' },
    }).href;
  }

  /** Exchanges the code in the query that the provider sent back. */
  async identify(
    { redirectUri, state, nonce }: Authorization,
    query: string,
    verifier: string,
  ): Promise<Person> {
    const { authorizationCodeGrant, fetchUserInfo } = await loadLibrary();
    const configuration = await this.configuration();
    try {
      const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: verifier };
      const tokens = await authorizationCodeGrant(configuration, new URL(redirectUri + query), checks);
      const claims = tokens.claims();
      if (!claims) throw new Error('The provider sent no ID token');
      const asksUserInfo =
        claims.email_verified === undefined && configuration.serverMetadata().userinfo_endpoint;
      const { email, email_verified, name } = asksUserInfo
        ? await fetchUserInfo(configuration, tokens.access_token, claims.sub)
        : claims;
      return {
        issuer: claims.iss,
        subject: claims.sub,
        verifiedEmail: email_verified === true ? text(email) : undefined,
        name: text(name),
      };
    } catch (error) {
      const { message, error: said } = error as Error & { error?: string };
      this.services.log.warn({ reason: message, said: said?.slice(0, 100) }, 'single sign-on failed');
      throw new HandfastError('sign_on_failed', { detail: 'The provider did not confirm the sign-on.' });
    }
  }

  private async configuration(): Promise<Configuration> {
    const { config, clock, log } = this.services;
    const { issuer, clientId = '', clientSecret, clientAuth } = config.oauth;
    if (!issuer) throw new HandfastError('sign_on_failed', { detail: 'Single sign-on is off.' });
    if (this.discovered && clock.now() - this.discovered.at < HOUR) return this.discovered.configuration;

    const library = await loadLibrary();
    const withSecret =
      clientAuth === 'client_secret_basic' ? library.ClientSecretBasic : library.ClientSecretPost;
    try {
      const configuration = await library.discovery(
        new URL(issuer),
        clientId,
        undefined,
        clientSecret ? withSecret(clientSecret) : library.None(),
        {
          timeout: TIMEOUT_SECONDS,
          // The config accepts http:// on loopback only.
          execute: issuer.startsWith('http:') ? [library.allowInsecureRequests] : [],
        },
      );
      this.discovered = { configuration, at: clock.now() };
      return configuration;
    } catch (error) {
      log.warn({ issuer, reason: (error as Error).message }, 'could not reach the OpenID provider');
      throw new HandfastError('server_busy', { detail: 'The OpenID provider cannot be reached.' });
    }
  }
}
