import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from 'node:crypto';
import type { PublicJwk } from '@handfast/protocol';
import { record } from '../audit/record.ts';
import type { Config } from '../config/schema.ts';
import type { Transaction } from '../scope.ts';
import { SetupError } from '../setup-error.ts';
import type { Database, Store } from '../store/store.ts';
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

const ROTATING = ['token', 'receipt'] as const;
const PURPOSES: Purpose[] = ['identity', 'push', ...ROTATING];
export const KEYS_SIGNAL = 'keys';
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

const readRows = (db: Database) =>
  db.selectFrom('serverKeys').selectAll().orderBy('createdAt', 'desc').orderBy('kid').execute();

/** The keys in use. `reload` picks up a rotation. */
export class ServerKeys {
  private readonly vault: Vault;
  private all: (ServerKey & Row)[] = [];

  constructor(vault: Vault, rows: Row[]) {
    this.vault = vault;
    this.take(rows);
  }

  get identity(): ServerKey {
    return this.current('identity');
  }

  get token(): ServerKey {
    return this.current('token');
  }

  get receipt(): ServerKey {
    return this.current('receipt');
  }

  get push(): ServerKey {
    return this.current('push');
  }

  /** The JWKS: every token and receipt key, retired ones too, so that old receipts still verify. */
  get published(): (PublicJwk & { kid: string; use: 'sig'; alg: 'ES256' })[] {
    const shown = this.all.filter(({ purpose }) => ROTATING.some((rotating) => rotating === purpose));
    return shown.map(({ jwk, kid }) => ({ ...jwk, kid, use: 'sig', alg: 'ES256' }));
  }

  /** A key in use or retired, for checking what it signed. */
  find(purpose: Purpose, kid: unknown): KeyObject | undefined {
    return this.all.find((key) => key.purpose === purpose && key.kid === kid)?.publicKey;
  }

  async reload(db: Database): Promise<void> {
    const rows = await readRows(db);
    if (rows.length !== this.all.length) this.take(rows);
  }

  private take(rows: Row[]): void {
    this.all = rows.map((row) => ({ ...row, ...unseal(this.vault, row) }));
  }

  private current(purpose: Purpose): ServerKey {
    const key = this.all.find((candidate) => candidate.purpose === purpose && candidate.retiredAt === null);
    if (!key) throw new Error(`The database has no ${purpose} key`);
    return key;
  }
}

/** Replaces the token and receipt keys. The identity key stays, since apps pin it. */
export async function rotateKeys(tx: Transaction): Promise<Record<string, string>> {
  await tx.lock('keys');
  await tx.db
    .updateTable('serverKeys')
    .set({ retiredAt: tx.now })
    .where('purpose', 'in', ROTATING)
    .where('retiredAt', 'is', null)
    .execute();
  const rows = ROTATING.map((purpose) => generate(tx.vault, purpose, tx.now));
  await tx.db.insertInto('serverKeys').values(rows).execute();
  const detail = Object.fromEntries(rows.map(({ purpose, kid }) => [purpose, kid]));
  record(tx, { type: 'keys.rotated', detail });
  tx.publish(KEYS_SIGNAL, 'rotated');
  return detail;
}

/** Opens the server's keys, making them, and the master key, on first start. */
export function openKeys(
  store: Store,
  config: Config,
  now: number,
): Promise<{ vault: Vault; keys: ServerKeys }> {
  return store.transaction(async ({ db, lock }) => {
    await lock('keys');
    let rows = await readRows(db);
    const masterKey = loadMasterKey(config, { mayCreate: rows.length === 0 });
    const vault = new Vault(masterKey.bytes);
    if (rows.length === 0) {
      rows = PURPOSES.map((purpose) => generate(vault, purpose, now));
      await db.insertInto('serverKeys').values(rows).execute();
    }
    try {
      return { vault, keys: new ServerKeys(vault, rows) };
    } catch {
      throw new SetupError(
        `The master key in ${masterKey.source} is not the one that this database was encrypted under. Use the master key that was backed up with it.`,
      );
    }
  });
}
