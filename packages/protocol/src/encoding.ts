// Written out because Hermes has no TextDecoder or Buffer, and older releases no atob.
const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_';

export type Bytes = Uint8Array<ArrayBuffer>;

export function toBase64Url(bytes: Uint8Array): string {
  let text = '';
  let pending = 0;
  let bits = 0;
  for (const byte of bytes) {
    pending = ((pending & 0xff) << 8) | byte;
    for (bits += 8; bits >= 6; bits -= 6) text += ALPHABET.charAt((pending >> (bits - 6)) & 63);
  }
  return bits > 0 ? text + ALPHABET.charAt((pending << (6 - bits)) & 63) : text;
}

/** Accepts only the one spelling that `toBase64Url` writes, so no two texts decode alike. */
export function fromBase64Url(text: string): Bytes {
  const bytes = new Uint8Array(Math.floor((text.length * 3) / 4));
  let pending = 0;
  let bits = 0;
  let length = 0;
  for (const character of text) {
    const value = ALPHABET.indexOf(character);
    if (value < 0) throw new TypeError('Not base64url');
    pending = ((pending & 0xff) << 6) | value;
    bits += 6;
    if (bits >= 8) {
      bits -= 8;
      bytes[length++] = pending >> bits;
    }
  }
  if (bits === 6 || (pending & ((1 << bits) - 1)) !== 0) throw new TypeError('Not canonical base64url');
  return bytes;
}

export function toUtf8(text: string): Bytes {
  const binary = encodeURIComponent(text).replace(/%(..)/g, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

export function fromUtf8(bytes: Uint8Array): string {
  let escaped = '';
  for (const byte of bytes) escaped += (byte < 16 ? '%0' : '%') + byte.toString(16);
  return decodeURIComponent(escaped);
}

export const encodeJson = (value: unknown): string => toBase64Url(toUtf8(JSON.stringify(value)));

export const decodeJson = (text: string): unknown => JSON.parse(fromUtf8(fromBase64Url(text)));

/** Length as a person counts it in a limit: code points, not UTF-16 units. */
export const countCharacters = (text: string): number => Array.from(text).length;
