import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import type { PublicJwk } from '@handfast/protocol';
import type { Config } from '../config/schema.ts';
import { SetupError } from '../setup-error.ts';
import type { Store } from '../store/store.ts';
import type { Tables } from '../store/tables.ts';
import { thumbprint } from './es256.ts';
import { loadMasterKey } from './master-key.ts';
import { Vault } from './vault.ts';

type Row = Tables['serverKeys'];
type Purpose = Row['purpose'];
type PrivateJwk = PublicJwk & { d: string };

export interface ServerKey {
  kid: string;
  jwk: PublicJwk;
  privateKey: KeyObject;
  publicKey: KeyObject;
}

export interface ServerKeys extends Record<Purpose, ServerKey> {
  /** The JWKS: every token and receipt key, retired ones too, so that old receipts still verify. */
  published: (PublicJwk & { kid: string; use: 'sig'; alg: 'ES256' })[];
}

const PURPOSES: Purpose[] = ['identity', 'token', 'receipt', 'push'];
const placeOf = (purpose: Purpose, kid: string) => `key:${purpose}:${kid}`;

function generate(vault: Vault, purpose: Purpose, now: number): Row {
  // Exporting a JWK straight from a generated key object can deadlock Node.js, so it goes by way of DER.
  const { privateKey } = generateKeyPairSync('ec', {
    namedCurve: 'P-256',
    publicKeyEncoding: { type: 'spki', format: 'der' },
    privateKeyEncoding: { type: 'pkcs8', format: 'der' },
  });
  const jwk = createPrivateKey({ key: privateKey, format: 'der', type: 'pkcs8' }).export({ format: 'jwk' });
  const kid = thumbprint(jwk as PublicJwk);
  return { kid, purpose, sealed: vault.seal(placeOf(purpose, kid), jwk), createdAt: now, retiredAt: null };
}

function unseal(vault: Vault, { kid, purpose, sealed }: Row): ServerKey {
  const { d, ...jwk } = vault.open<PrivateJwk>(placeOf(purpose, kid), sealed);
  const privateKey = createPrivateKey({ key: { ...jwk, d }, format: 'jwk' });
  return { kid, jwk, privateKey, publicKey: createPublicKey(privateKey) };
}

function assemble(vault: Vault, rows: Row[]): ServerKeys {
  const current = rows
    .filter(({ retiredAt }) => retiredAt === null)
    .map((row) => [row.purpose, unseal(vault, row)]);
  const published = rows
    .filter(({ purpose }) => purpose === 'token' || purpose === 'receipt')
    .map((row) => ({ ...unseal(vault, row).jwk, kid: row.kid, use: 'sig', alg: 'ES256' }));
  return { ...Object.fromEntries(current), published };
}

/** Opens the server's keys, making them, and the master key, on first start. */
export function openKeys(
  store: Store,
  config: Config,
  now: number,
): Promise<{ vault: Vault; keys: ServerKeys }> {
  return store.transaction(async ({ db, lock }) => {
    await lock('keys');
    let rows = await db
      .selectFrom('serverKeys')
      .selectAll()
      .orderBy('createdAt', 'desc')
      .orderBy('kid')
      .execute();
    const masterKey = loadMasterKey(config, { mayCreate: rows.length === 0 });
    const vault = new Vault(masterKey.bytes);
    if (rows.length === 0) {
      rows = PURPOSES.map((purpose) => generate(vault, purpose, now));
      await db.insertInto('serverKeys').values(rows).execute();
    }
    try {
      return { vault, keys: assemble(vault, rows) };
    } catch {
      throw new SetupError(
        `The master key in ${masterKey.source} is not the one that this database was encrypted under. Use the master key that was backed up with it.`,
      );
    }
  });
}
