import type { DeviceKey, Platform } from '../platform.ts';

export const P256 = { name: 'ECDSA', namedCurve: 'P-256' };
const ES256 = { name: 'ECDSA', hash: 'SHA-256' };

export const webCrypto: Pick<Platform, 'randomBytes' | 'sha256' | 'verify'> = {
  randomBytes: (length) => crypto.getRandomValues(new Uint8Array(length)),
  sha256: async (data) => new Uint8Array(await crypto.subtle.digest('SHA-256', data)),
  async verify(jwk, data, signature) {
    const key = await crypto.subtle.importKey('jwk', jwk, P256, false, ['verify']);
    return crypto.subtle.verify(ES256, key, signature, data);
  },
};

export function toDeviceKey(privateKey: CryptoKey, { x = '', y = '' }: JsonWebKey): DeviceKey {
  return {
    jwk: { kty: 'EC', crv: 'P-256', x, y },
    sign: async (data) => new Uint8Array(await crypto.subtle.sign(ES256, privateKey, data)),
  };
}
