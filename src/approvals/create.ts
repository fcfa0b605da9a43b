import { FACE_LEVEL, HandfastError, LDA_ONLY_LEVEL } from '@handfast/protocol';
import { record } from '../core/audit/record.ts';
import { HOUR, MINUTE, SECOND } from '../core/clock.ts';
import type { ApiKey } from '../core/keys/api-keys.ts';
import type { Scope, Transaction } from '../core/scope.ts';
import { timeOrderedId } from '../core/store/ids.ts';
import { pick, prepared } from '../core/store/prepared.ts';
import { type Quota, takeFromQuota } from '../core/store/quotas.ts';
import { readAhead, together } from '../core/store/together.ts';
import { isDecoy } from '../identity/accounts/decoy.ts';
import { type Account, lockAccount, requireAccount } from '../identity/accounts/queries.ts';
import type { Code } from '../identity/credentials/codes.ts';
import { hasMatcher, requireFace } from '../identity/credentials/face-templates.ts';
import { wakeDevices } from '../identity/devices/push.ts';
import { type Device, devicesOf } from '../identity/devices/queries.ts';
import { signRequest } from '../signing/request.ts';
import type { Approval, Content } from './queries.ts';
import type { NewApproval } from './render.ts';
import { renderApproval, type Wording } from './render.ts';

type Source = Pick<Approval, 'kind'> & Partial<Pick<Approval, 'apiKeyId' | 'clientId'>>;

const PROMPT_WINDOW_MS = 15 * MINUTE;

/** For each source apart, so that neither a stranger nor another backend can hold up a backend's approvals. */
export function promptQuota(
  { config }: Scope,
  account: { id: string },
  { kind, apiKeyId, clientId }: Source,
): Quota {
  const { promptLimit } = kind === 'approval' ? config.approvals : config.devices;
  const source = clientId ? `client:${clientId}` : (apiKeyId ?? kind);
  return { id: `prompts:${account.id}:${source}`, limit: promptLimit, windowMs: PROMPT_WINDOW_MS };
}

export const searchable = (text: string): string => text.normalize('NFKC').toLowerCase();

interface Draft extends Wording {
  level: number;
  expiresAt: number;
  keywords: string;
  /** The account's, if they have been read under its lock. */
  devices?: Device[];
  source:
    | { kind: 'approval'; key: ApiKey; idempotencyKey: string | null; fingerprint: string }
    | { kind: 'approval'; clientId: string; app: Content['app'] }
    | { kind: 'device'; code: Code }
    | { kind: 'login' };
}

const insertApproval = prepared((db, approval: Approval) =>
  db.insertInto('approvals').values({
    ...pick(approval, [
      'id',
      'accountId',
      'kind',
      'apiKeyId',
      'clientId',
      'audience',
      'idempotencyKey',
      'fingerprint',
      'content',
    ]),
    ...pick(approval, [
      'keywords',
      'status',
      'denial',
      'reported',
      'createdAt',
      'expiresAt',
      'codeUntil',
      'forgetAt',
    ]),
  }),
);

const selectRepeat = prepared(
  (db, { apiKeyId, idempotencyKey }: { apiKeyId: string; idempotencyKey: string }) =>
    db
      .selectFrom('approvals')
      .selectAll()
      .where('apiKeyId', '=', apiKeyId)
      .where('idempotencyKey', '=', idempotencyKey),
);

/** Signs and stores an approval, and shows it on the account's devices. */
export async function publishApproval(
  tx: Transaction,
  account: Account,
  { source, keywords, devices, ...draft }: Draft,
): Promise<Approval> {
  const id = timeOrderedId(tx.now);
  const backend = 'key' in source ? source : undefined;
  const client = 'clientId' in source ? source : undefined;
  const audience = backend?.key.name ?? client?.clientId ?? tx.site.url;
  const content: Content = {
    request: signRequest(tx, account, { ...draft, id, kind: source.kind, aud: audience }),
    code: 'code' in source ? source.code.digits : undefined,
    app: client?.app,
  };
  const approval: Approval = {
    ...{ id, audience, accountId: account.id, kind: source.kind },
    apiKeyId: backend?.key.id ?? null,
    clientId: client?.clientId ?? null,
    idempotencyKey: backend?.idempotencyKey ?? null,
    fingerprint: backend?.fingerprint ?? null,
    content: tx.vault.seal(`approval:${id}`, content),
    keywords: searchable(keywords),
    createdAt: tx.now,
    expiresAt: draft.expiresAt,
    codeUntil: 'code' in source ? source.code.expiresAt : null,
    forgetAt: isDecoy(account) ? draft.expiresAt + HOUR : null,
    ...{ status: 'pending', denial: 0, reported: 0 },
    ...{ action: null, actionLabel: null, deviceId: null, receipt: null, settledAt: null },
  };
  await insertApproval(tx.db, approval);

  record(tx, { type: 'approval.created', account, detail: { id, level: draft.level } });
  tx.publish(account.id, 'approvals');
  await wakeDevices(tx, account, { devices });
  return approval;
}

async function findRepeat(
  tx: Transaction,
  key: ApiKey,
  idempotencyKey: string,
  fingerprint: string,
): Promise<Approval | undefined> {
  await tx.lock(`idempotency:${key.id}:${idempotencyKey}`);
  const [earlier] = await selectRepeat(tx.db, { apiKeyId: key.id, idempotencyKey });
  if (earlier && earlier.fingerprint !== fingerprint) throw new HandfastError('idempotency_conflict');
  return earlier;
}

export async function createApproval(
  tx: Transaction,
  key: ApiKey,
  wanted: NewApproval,
  idempotencyKey?: string,
): Promise<Approval> {
  const { expirySeconds, maxExpirySeconds } = tx.config.approvals;
  const { authLevel: level, expiresIn = expirySeconds } = wanted;
  const levels = [0, 1, LDA_ONLY_LEVEL, ...(hasMatcher(tx) ? [FACE_LEVEL] : [])];
  if (!levels.includes(level)) {
    throw new HandfastError('level_unsupported', {
      field: 'authLevel',
      detail: `The levels are ${levels.join(', ')}.`,
    });
  }
  if (wanted.expiresIn && expiresIn > maxExpirySeconds) {
    throw new HandfastError('invalid_request', {
      field: 'expiresIn',
      detail: `At most ${maxExpirySeconds} seconds.`,
    });
  }

  const fingerprint = tx.vault.digest('approval request', wanted);
  const named = readAhead(requireAccount(tx, wanted.user));
  const repeat = idempotencyKey && (await findRepeat(tx, key, idempotencyKey, fingerprint));
  if (repeat) return repeat;

  const { id } = await named;
  await lockAccount(tx, id);
  const quota = promptQuota(tx, { id }, { kind: 'approval', apiKeyId: key.id });
  const [account, exhausted, devices] = await together(
    requireAccount(tx, id),
    takeFromQuota(tx, quota),
    devicesOf(tx, { id }),
  );
  if (account.blockedAt) throw new HandfastError('account_blocked');
  if (level === FACE_LEVEL) await requireFace(tx, account);
  if (exhausted) throw new HandfastError('too_many_prompts', exhausted);

  const wording = renderApproval(tx, account, wanted);
  return publishApproval(tx, account, {
    ...wording,
    level,
    devices,
    expiresAt: tx.now + expiresIn * SECOND,
    keywords: wording.text,
    source: { kind: 'approval', key, idempotencyKey: idempotencyKey ?? null, fingerprint },
  });
}
