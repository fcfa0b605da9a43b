import { HandfastError, toBase64Url, toUtf8 } from '@handfast/protocol';
import {
  platformAuthenticatorIsAvailable,
  startAuthentication,
  startRegistration,
} from '@simplewebauthn/browser';
import type { Lda } from '../platform.ts';

const ES256 = -7;
/** Windows Hello offers only RSA on some machines. */
const RS256 = -257;
const PROMPT_TIMEOUT_MS = 120_000;

/** Browsers give one error for "cancelled" and "no such credential", on purpose. */
function refusal(cause: unknown): never {
  const dismissed = cause instanceof Error && ['NotAllowedError', 'AbortError'].includes(cause.name);
  throw new HandfastError(dismissed ? 'lda_cancelled' : 'lda_unavailable', { cause });
}

/** The device's built-in authenticator, with user verification. The relying party is the page's host. */
export const webAuthnLda: Lda = {
  async kind() {
    const isAddress = /^[\d.]+$|^\[/.test(location.hostname);
    return !isAddress && (await platformAuthenticatorIsAvailable()) ? 'device' : undefined;
  },

  async enrol({ alias, challenge, user, service }) {
    const { id, response } = await startRegistration({
      optionsJSON: {
        challenge,
        rp: { name: service },
        // One handle for each device key, or a second browser's credential would replace the first's.
        user: { id: toBase64Url(toUtf8(alias)), name: user, displayName: user },
        pubKeyCredParams: [ES256, RS256].map((alg) => ({ type: 'public-key', alg })),
        authenticatorSelection: {
          authenticatorAttachment: 'platform',
          residentKey: 'discouraged',
          userVerification: 'required',
        },
        attestation: 'none',
        timeout: PROMPT_TIMEOUT_MS,
      },
    }).catch(refusal);
    const { clientDataJSON, attestationObject } = response;
    return { type: 'webauthn', id, clientDataJSON, attestationObject };
  },

  async prove({ challenge, credentialId }) {
    const { id, response } = await startAuthentication({
      optionsJSON: {
        challenge,
        allowCredentials: [{ type: 'public-key', id: credentialId, transports: ['internal'] }],
        userVerification: 'required',
        timeout: PROMPT_TIMEOUT_MS,
      },
    }).catch(refusal);
    const { clientDataJSON, authenticatorData, signature } = response;
    return { type: 'webauthn', id, clientDataJSON, authenticatorData, signature };
  },
};
