import { sql } from 'kysely';
import type { Digester } from '../keys/vault.ts';
import { prepared } from '../store/prepared.ts';
import type { Database } from '../store/store.ts';
import type { Tables } from '../store/tables.ts';

export type AuditRow = Tables['audit'];
/** What a row says, wherever it stands. */
export type Entry = Omit<AuditRow, 'seq' | 'addressDigest' | 'hash'>;

/** A place in the chain. */
export interface Link {
  seq: number;
  hash: string;
}

export const START: Link = { seq: 0, hash: '' };

/** A row that waits to be linked has a number from here up, so it sorts after the chain, in order of arrival. */
export const UNLINKED = 2 ** 52;

/** In place of the hash of a row that vanished before it was linked, and that its server wrote again. */
export const PUT_BACK = 'put back';

/** Keyed, so that someone who can write to the database still cannot forge a link. */
export function linkHash(vault: Digester, previous: string, row: Omit<AuditRow, 'hash' | 'address'>): string {
  const { seq, at, type, actor, accountId, deviceId, detail, addressDigest } = row;
  return vault.digest('audit', previous, seq, at, type, actor, accountId, deviceId, detail, addressDigest);
}

export const addressDigest = (vault: Digester, seq: number, address: string): string =>
  vault.digest('audit address', seq, address);

export function linked(
  vault: Digester,
  previous: Link,
  entry: Entry,
  erased: string | null = null,
): AuditRow {
  const seq = previous.seq + 1;
  const { at, type, actor, accountId, deviceId, detail, address } = entry;
  const digest = address === null ? erased : addressDigest(vault, seq, address);
  const row = { seq, at, type, actor, accountId, deviceId, detail, address, addressDigest: digest, hash: '' };
  row.hash = linkHash(vault, previous.hash, row);
  return row;
}

/** A waiting row is hashed as if it followed a place that no chain has, so it cannot be edited or made up. */
const nowhere = ({ at }: Entry): Link => ({ seq: -at, hash: 'unlinked' });

export const unlinked = (vault: Digester, entry: Entry): AuditRow => linked(vault, nowhere(entry), entry);

/** An erased address passes here. Whether it may be missing is for the whole log to say. */
export function isGenuine(vault: Digester, waiting: AuditRow): boolean {
  const { hash, addressDigest } = linked(vault, nowhere(waiting), waiting, waiting.addressDigest);
  return hash === waiting.hash && addressDigest === waiting.addressDigest;
}

// SQLite compiles a statement afresh for each run if its limit is a parameter.
const selectLast = prepared((db) =>
  db
    .selectFrom('audit')
    .select(['seq', 'hash'])
    .where('seq', '<', sql.lit(UNLINKED))
    .orderBy('seq', 'desc')
    .limit(sql.lit(1)),
);

export const lastLink = async (db: Database): Promise<Link> => (await selectLast(db, {}))[0] ?? START;
