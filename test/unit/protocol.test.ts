import {
  canonicalName,
  fromBase64Url,
  fromUtf8,
  readCode,
  readProfile,
  toBase64Url,
  toUtf8,
  writeProfile,
} from '@handfast/protocol';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const check = (...parts) => fc.assert(fc.property(...parts), { seed: 1, numRuns: 300 });
const anyText = fc.string({ unit: 'binary' });

test('base64url and UTF-8 agree with Node', () => {
  check(fc.uint8Array(), (bytes) => {
    const text = Buffer.from(bytes).toString('base64url');
    expect([toBase64Url(bytes), fromBase64Url(text)]).toEqual([text, bytes]);
  });
  check(anyText, (text) => {
    expect([toUtf8(text), fromUtf8(Buffer.from(text))]).toEqual([new Uint8Array(Buffer.from(text)), text]);
  });
});

test.for(['AB', 'A', 'AA==', 'A+AA', 'AA A'])('%s is not canonical base64url', (text) => {
  expect(() => fromBase64Url(text)).toThrow();
});

test('a code is read in every numbering system that has ten digits', () => {
  const systems = Intl.supportedValuesOf('numberingSystem')
    .map((numberingSystem) =>
      new Intl.NumberFormat('en', { numberingSystem, useGrouping: false }).format(9876543210),
    )
    .filter((digits) => /^\p{Nd}+$/u.test(digits));
  expect(systems.length).toBeGreaterThan(50);
  expect(new Set(systems.map(readCode))).toEqual(new Set(['9876543210']));
});

test('a canonical name is its own canonical form', () => {
  check(anyText, (name) => {
    expect(canonicalName(canonicalName(name))).toBe(canonicalName(name));
  });
});

test.for([
  [{ scheme: 'https', host: 'auth.example.com', path: '/id' }, 'https://auth.example.com/id'],
  [{ scheme: 'https', host: 'auth.example.com', port: 80, path: '' }, 'https://auth.example.com:80'],
  [{ scheme: 'http', host: '[::1]', port: 8080, path: '' }, 'http://[::1]:8080'],
])('a profile carries its address and key: %j', ([address, url]) => {
  const key = { kty: 'EC', crv: 'P-256', x: 'A'.repeat(43), y: 'Q'.repeat(43) };
  expect(readProfile(writeProfile({ ...address, key }))).toEqual({ url, key });
});
