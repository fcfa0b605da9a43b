import type { Scope } from '../scope.ts';
import { addressDigest, linkHash } from './record.ts';

export type AuditVerdict = { intact: true; rows: number } | { intact: false; seq: number; fault: string };

const BATCH = 5000;

export async function verifyAudit({ db, vault }: Scope): Promise<AuditVerdict> {
  let previous = { seq: 0, hash: '' };
  for (;;) {
    const rows = await db
      .selectFrom('audit')
      .selectAll()
      .where('seq', '>', previous.seq)
      .orderBy('seq')
      .limit(BATCH)
      .execute();
    if (rows.length === 0) return { intact: true, rows: previous.seq };
    for (const row of rows) {
      const seq = previous.seq + 1;
      if (row.seq !== seq) return { intact: false, seq, fault: 'is missing' };
      const address = row.address === null ? null : addressDigest(vault, seq, row.address);
      if (row.hash !== linkHash(vault, previous.hash, row) || address !== row.addressDigest) {
        return { intact: false, seq, fault: 'was edited or moved' };
      }
      previous = row;
    }
  }
}
