import { createLocalJWKSet, createRemoteJWKSet, type JWTVerifyGetKey } from 'jose';

/** The content of `/.well-known/jwks.json`, or its URL. */
export type Jwks = { keys: object[] } | URL;

export const keyFinder = (jwks: Jwks): JWTVerifyGetKey =>
  jwks instanceof URL ? createRemoteJWKSet(jwks) : createLocalJWKSet(jwks);
