import type { AuditType } from '../api/replies.ts';

/** A type with no name here is shown as it is. */
const NAMES: Partial<Record<AuditType, string>> = {
  'account.blocked': 'User blocked',
  'account.created': 'User created',
  'account.deleted': 'User deleted',
  'account.language_changed': 'Language changed',
  'account.unblocked': 'User unblocked',
  'account.updated': 'User updated',
  'accounts.imported': 'Users imported',
  'admin.granted': 'Made an admin',
  'admin.revoked': 'No longer an admin',
  'api_key.created': 'API key created',
  'api_key.revoked': 'API key revoked',
  'approval.answered': 'Approval answered',
  'approval.cancelled': 'Approval cancelled',
  'approval.created': 'Approval requested',
  'approval.expired': 'Approval expired',
  'approval.reported': 'Approval reported',
  'code.failed': 'Wrong code',
  'code.sent': 'Code sent',
  'code.verified': 'Code accepted',
  'data.signed': 'Data signed',
  'database.restored': 'Database restored',
  'delivery.failed': 'Delivery given up',
  'delivery.retried': 'Delivery retried',
  'device.blocked': 'Device blocked',
  'device.bound': 'Device added',
  'device.hold_lifted': 'Hold lifted',
  'device.push_changed': 'Push address changed',
  'device.recovered': 'Device put on hold',
  'device.removed': 'Device removed',
  'device.renamed': 'Device renamed',
  'identity.linked': 'Single sign-on linked',
  'keys.rotated': 'Server keys rotated',
  'lda.disabled': 'Biometrics turned off',
  'lda.enabled': 'Biometrics turned on',
  'lda.failed': 'Biometrics refused',
  'password.changed': 'Password set',
  'password.failed': 'Wrong password',
  'pin.changed': 'PIN changed',
  'pin.failed': 'Wrong PIN',
  'recovery_code.issued': 'Recovery code issued',
  'recovery_code.used': 'Recovery code used',
  'recovery_codes.created': 'Recovery codes created',
  'session.elevated': 'Session unlocked',
  'session.ended': 'Session ended',
  'session.locked': 'Session locked',
  'session.started': 'Signed in',
  'webhook.added': 'Webhook added',
  'webhook.removed': 'Webhook removed',
};

const BY_TYPE = new Map(Object.entries(NAMES));

export const eventName = (type: string): string => BY_TYPE.get(type) ?? type;

export const isAlarming = (type: string): boolean => /\.(failed|blocked|reported|recovered)$/.test(type);
