import { HandfastError } from '@handfast/protocol';

// Hermes has no full URL class. This admits no user name or backslash, so every parser finds the same host.
const ADDRESS =
  /^(https?):\/\/((?:[\w-]|[^\s!-\xbf])+(?:\.(?:[\w-]|[^\s!-\xbf])+)*|\[[\da-f:.]+\])(?::(\d{1,5}))?((?:\/+[\w.~%-]+)*)\/*(?:[?#].*)?$/i;
/** With no leading zero, which would make a part octal. */
const IPV4 = /^((0|[1-9]\d{0,2})\.){3}(0|[1-9]\d{0,2})$/;
const PRIVATE_IPV4 = /^(127|10|192\.168|172\.(1[6-9]|2\d|3[01]))\./;
const PRIVATE_NAME = /^localhost$|^\[(::1\]|f[cd][\da-f]{2}:)|\.(local|internal|home\.arpa)$/;

const isPrivate = (host: string) => (IPV4.test(host) ? PRIVATE_IPV4 : PRIVATE_NAME).test(host);

/** An address as it was typed, in the form that a server lists its own. Plain HTTP has to be private. */
export function readAddress(typed: string): string {
  const text = String(typed ?? '')
    .replace(/[\u200b-\u200f\u202a-\u202e\u2066-\u2069]/g, '')
    .trim();
  const whole = text.includes('://') ? text : `https://${text.replace(/^\/+/, '')}`;
  const [, scheme = '', host = '', digits, path = ''] = ADDRESS.exec(whole) ?? [];
  const plain = scheme.length === 4;
  const usual = plain ? 80 : 443;
  const port = Number(digits ?? usual);
  if (!host || port < 1 || port > 65535) throw new HandfastError('invalid_address');
  if (plain && !isPrivate(host.toLowerCase())) {
    throw new HandfastError('invalid_address', { detail: 'Plain http:// is for private addresses only' });
  }
  return `${scheme}://${host}${port === usual ? '' : `:${port}`}`.toLowerCase() + path;
}
