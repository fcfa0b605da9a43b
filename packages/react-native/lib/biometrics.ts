import { type ErrorCode, HandfastError, type Lda, type LdaKind, type LdaPrompt } from '@handfast/client';
import { fromBase64Url, LDA_SIGNING_PREFIX } from '@handfast/protocol';
import { toJwk } from './p256.ts';
import { peer, reactNative } from './peers.ts';

const KINDS: Record<string, LdaKind> = { TouchID: 'fingerprint', FaceID: 'face' };

const nameOf = (alias: string) => `handfast.lda.${alias}`;

const urlSafe = (base64: string) => base64.replace(/\+/g, '-').replace(/\//g, '_').replace(/=/g, '');

/** The library spells its codes differently on each system, and gives some causes no code of their own. */
function codeFor({ errorCode = '', error = '' }): ErrorCode {
  if (/KEY_NOT_FOUND|CURRENT_SET_CHANGED/.test(errorCode)) return 'lda_invalidated';
  if (/LOCKOUT/.test(errorCode)) return 'lda_locked_out';
  if (/CANCEL|USER_FALLBACK|TIMEOUT/.test(errorCode)) return 'lda_cancelled';
  if (errorCode !== 'SIGNATURE_CREATION_FAILED') return 'lda_unavailable';
  // On iOS this stands for every LocalAuthentication error while signing, of which cancelling is the usual one.
  if (reactNative.Platform.OS === 'ios') return 'lda_cancelled';
  return /invalidated|changed or deleted/i.test(error) ? 'lda_invalidated' : 'lda_unavailable';
}

async function sign({ alias, challenge, title, cancelLabel }: LdaPrompt): Promise<string> {
  const text = LDA_SIGNING_PREFIX + challenge;
  const result = await peer('biometrics').verifyKeySignature(nameOf(alias), text, title, '', cancelLabel);
  if (result.success && result.signature) return urlSafe(result.signature);
  throw new HandfastError(codeFor(result), { detail: result.error });
}

const forget = async (alias: string) => void (await peer('biometrics').deleteKeys(nameOf(alias)));

/** A hardware key that signs only after the biometric prompt, and dies when a finger or face is added. */
export const biometricLda: Lda = {
  async kind() {
    const { available, biometryType = '', biometricStrength } = await peer('biometrics').isSensorAvailable();
    // Android reports a weak sensor as available, but lets only a strong one unlock a key.
    return available && biometricStrength !== 'weak' ? (KINDS[biometryType] ?? 'device') : undefined;
  },
  async enrol(prompt) {
    const { publicKey } = await peer('biometrics').createKeys(nameOf(prompt.alias), 'ec256', 'strong');
    try {
      return { type: 'key', jwk: toJwk(fromBase64Url(urlSafe(publicKey))), signature: await sign(prompt) };
    } catch (error) {
      // It may have replaced an enrolled key. With none left, the next sign-in offers a new one.
      await forget(prompt.alias).catch(() => {});
      throw error;
    }
  },
  prove: async (prompt) => ({ type: 'key', signature: await sign(prompt) }),
  forget,
};
