import type { DeviceKey, Platform, PublicJwk } from '@handfast/client';
import { type Bytes, fromBase64Url, toBase64Url } from '@handfast/protocol';
import { p256 } from '@noble/curves/nist.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { missing } from './peers.ts';

const UNCOMPRESSED = 4;
/** 16 bytes more than a key, so that reducing it leaves no bias. */
const SEED_BYTES = 48;

export function randomBytes(length: number): Bytes {
  try {
    return crypto.getRandomValues(new Uint8Array(length));
  } catch (cause) {
    throw missing('random', cause);
  }
}

/** Takes a bare uncompressed point or a SubjectPublicKeyInfo: both end with the coordinates. */
export const toJwk = (publicKey: Uint8Array): PublicJwk => ({
  kty: 'EC',
  crv: 'P-256',
  x: toBase64Url(publicKey.slice(-64, -32)),
  y: toBase64Url(publicKey.slice(-32)),
});

export const newSecretKey = (): Uint8Array => p256.utils.randomSecretKey(randomBytes(SEED_BYTES));

export const toDeviceKey = (secretKey: Uint8Array): DeviceKey => ({
  jwk: toJwk(p256.getPublicKey(secretKey, false)),
  sign: async (data) => Uint8Array.from(p256.sign(data, secretKey)),
});

/** Hermes has no WebCrypto. */
export const plainCrypto: Pick<Platform, 'randomBytes' | 'sha256' | 'verify'> = {
  randomBytes,
  sha256: async (data) => Uint8Array.from(sha256(data)),
  async verify({ x, y }, data, signature) {
    const point = Uint8Array.of(UNCOMPRESSED, ...fromBase64Url(x), ...fromBase64Url(y));
    // ES256 allows either of a signature's two forms, and OpenSSL makes both.
    return p256.verify(signature, data, point, { lowS: false });
  },
};
