import type { Approval, ApprovalStatus, Client, HistoryEntry, HistoryQuery } from '@handfast/client';
import { readNumber, readOptionalText, readText, readTime } from '../arguments.ts';
import { changeResult, METHOD_ID, rpc, timestamp } from '../envelopes.ts';
import type { Link } from '../link.ts';

const LARGEST_PAGE = 100;

const HISTORY_STATUSES: Record<ApprovalStatus, string> = {
  pending: 'ACTIVE',
  answered: 'UPDATED',
  expired: 'EXPIRED',
  cancelled: 'DISCARDED',
};

function readPage([recordCount, enterpriseID, startIndex, startDate, endDate]: unknown[]) {
  return {
    limit: readNumber(recordCount, 0) || Number.POSITIVE_INFINITY,
    offset: Math.max(0, readNumber(startIndex, 1) - 1),
    audience: readOptionalText(enterpriseID),
    from: readTime(startDate, 'first'),
    to: readTime(endDate, 'last'),
  };
}

/** Apps show only `body[0]`, so it holds the whole of the signed text. */
function describeApproval({ languages }: Client, approval: Approval) {
  const { id, title, body, actions, level, language, createdAt, expiresAt } = approval;
  return {
    notification_uuid: id,
    create_ts: timestamp(createdAt),
    create_ts_epoch: createdAt,
    expiry_timestamp: timestamp(expiresAt),
    expiry_timestamp_epoch: expiresAt,
    body: [
      {
        lng: languages.find(({ tag }) => tag === language)?.englishName ?? language,
        subject: title,
        message: body,
        label: Object.fromEntries(actions.map((action) => [action.id, action.label])),
      },
    ],
    actions: actions.map(({ id, label, denial }) => ({
      label,
      action: id,
      authlevel: String(denial ? 0 : level),
    })),
  };
}

function describeEntry(
  client: Client,
  { request, status, action, settledAt, receipt }: HistoryEntry<Approval>,
) {
  const updatedAt = settledAt ?? request.createdAt;
  return {
    ...describeApproval(client, request),
    status: HISTORY_STATUSES[status],
    action_performed: action ?? 'NONE',
    signing_status: receipt ? 'Verified' : 'NA',
    update_ts: timestamp(updatedAt),
    update_ts_epoch: updatedAt,
  };
}

async function readHistory({ approvals }: Client, query: HistoryQuery & { offset: number; limit: number }) {
  // By id, since an approval that is settled between two pages pushes the rest down by one.
  const found = new Map<string, HistoryEntry<Approval>>();
  for (let { offset } = query; found.size < query.limit; ) {
    const limit = Math.min(LARGEST_PAGE, query.limit - found.size);
    const { entries } = await approvals.history({ ...query, offset, limit });
    for (const entry of entries) found.set(entry.request.id, entry);
    if (entries.length < limit) break;
    offset += limit;
  }
  return [...found.values()];
}

export const notificationMethods = {
  getNotifications(link: Link, values: unknown[]) {
    link.requireSession();
    const { client } = link;
    const { limit, offset, audience, from = 0, to = Number.POSITIVE_INFINITY } = readPage(values);
    const wanted = ({ aud, createdAt }: Approval) =>
      aud === (audience ?? aud) && createdAt >= from && createdAt <= to;
    link.request({
      event: 'onGetNotifications',
      work: async () => (await client.approvals.list()).filter(wanted).reverse(),
      payload(outcome, approvals = []) {
        const notifications = approvals.slice(offset, offset + limit).map((approval) => ({
          ...describeApproval(client, approval),
          action_performed: '',
          ds_required: true,
        }));
        return rpc(METHOD_ID.getNotifications, outcome, {
          notifications,
          start: String(offset + 1),
          count: String(notifications.length),
          total: String(approvals.length),
        });
      },
    });
  },

  updateNotification(link: Link, [notificationUUID, action]: unknown[]) {
    link.requireSession();
    const id = readText(notificationUUID);
    const chosen = readText(action);
    link.operate({
      event: 'onUpdateNotification',
      occasion: 'notification',
      work: () => link.client.approvals.answer(id, chosen),
      payload(general, result) {
        // After admitting a device, this message holds the code to type into it.
        const outcome = result ? link.wording.success(result.message) : general;
        return rpc(METHOD_ID.updateNotification, outcome, {
          ...changeResult(outcome),
          notification_uuid: id,
          is_ds_verified: result !== undefined,
        });
      },
    });
  },

  getNotificationHistory(link: Link, values: unknown[]) {
    link.requireSession();
    const { client } = link;
    const [statusName, action, search, deviceId] = values.slice(5, 9).map(readOptionalText);
    const statuses = Object.keys(HISTORY_STATUSES) as ApprovalStatus[];
    const status = statuses.find((own) => HISTORY_STATUSES[own] === statusName?.toUpperCase());
    const query = { ...readPage(values), status, action, search, deviceId };
    link.request({
      event: 'onGetNotificationsHistory',
      // No entry ever has one of REL-ID's other statuses, such as TAMPERED.
      work: async () => (statusName && !status ? [] : readHistory(client, query)),
      payload: (outcome, entries = []) =>
        rpc(METHOD_ID.other, outcome, { history: entries.map((entry) => describeEntry(client, entry)) }),
    });
  },
};
