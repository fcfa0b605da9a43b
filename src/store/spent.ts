import type { StoreTransaction } from './store.ts';

/** Marks something single-use as used. False means that it already was. */
export async function spend({ db }: StoreTransaction, id: string, expiresAt: number): Promise<boolean> {
  const { numInsertedOrUpdatedRows } = await db
    .insertInto('spent')
    .values({ id, expiresAt })
    .onConflict((conflict) => conflict.doNothing())
    .executeTakeFirstOrThrow();
  return numInsertedOrUpdatedRows === 1n;
}
