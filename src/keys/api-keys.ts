import { randomBytes, randomUUID } from 'node:crypto';
import { HandfastError } from '@handfast/protocol';
import { record } from '../audit/record.ts';
import type { Scope, Transaction } from '../scope.ts';
import type { Tables } from '../store/tables.ts';
import { sha256 } from './es256.ts';

export type ApiKey = Tables['apiKeys'];
export type ApiScope = 'approvals';

const live = ({ db }: Scope) => db.selectFrom('apiKeys').selectAll().where('revokedAt', 'is', null);

/** The name becomes the `aud` of the key's receipts. The secret is returned once and stored only as a hash. */
export async function createApiKey(tx: Transaction, name: string): Promise<{ key: ApiKey; secret: string }> {
  if (!/^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._-]{0,63}$/u.test(name)) {
    throw new HandfastError('invalid_request', {
      field: 'name',
      detail: 'A key name has up to 64 letters, digits, spaces, dots, dashes and underscores.',
    });
  }
  await tx.lock('api-keys');
  if (await findApiKeyByName(tx, name)) {
    throw new HandfastError('name_taken', {
      field: 'name',
      detail: `There is already an API key named ${name}.`,
    });
  }

  const secret = `hf_${randomBytes(32).toString('base64url')}`;
  const key = {
    id: randomUUID(),
    name,
    hash: sha256(secret),
    scopes: 'approvals',
    createdAt: tx.now,
    revokedAt: null,
  };
  await tx.db.insertInto('apiKeys').values(key).execute();
  record(tx, { type: 'api_key.created', detail: { id: key.id, name } });
  return { key, secret };
}

export async function revokeApiKey(tx: Transaction, { id, name }: ApiKey): Promise<void> {
  await tx.db.updateTable('apiKeys').set({ revokedAt: tx.now }).where('id', '=', id).execute();
  await tx.db.deleteFrom('webhooks').where('apiKeyId', '=', id).execute();
  record(tx, { type: 'api_key.revoked', detail: { id, name } });
}

export const findApiKey = (scope: Scope, secret: string): Promise<ApiKey | undefined> =>
  live(scope).where('hash', '=', sha256(secret)).executeTakeFirst();

export const findApiKeyByName = (scope: Scope, name: string): Promise<ApiKey | undefined> =>
  live(scope).where('name', '=', name).executeTakeFirst();

export const listApiKeys = (scope: Scope): Promise<ApiKey[]> => live(scope).orderBy('name').execute();

export const hasScope = (key: ApiKey, scope: ApiScope): boolean => key.scopes.split(' ').includes(scope);
