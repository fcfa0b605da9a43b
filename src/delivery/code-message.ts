import { formatCode } from '@handfast/protocol';
import type { Account } from '../accounts/queries.ts';
import { record } from '../audit/record.ts';
import { MINUTE } from '../clock.ts';
import type { Code } from '../credentials/codes.ts';
import type { Voice } from '../languages/catalogue.ts';
import { isolateCode, isolateName } from '../languages/isolate.ts';
import type { Transaction } from '../scope.ts';
import { typeset } from './letter.ts';
import { enqueue, type Message } from './outbox.ts';

export type CodePurpose = 'activation' | 'fallback' | 'recovery';

function compose(
  { config, now }: Transaction,
  account: Account,
  code: Code,
  purpose: CodePurpose,
  voice: Voice,
): Message {
  const { t, language } = voice;
  const service = isolateName(language, config.name);
  const digits = isolateCode(language, formatCode(code.digits));
  const key = isolateCode(language, code.verificationKey);
  if (account.phone && config.sms.url) {
    return { channel: 'sms', to: account.phone, text: t('sms.code', { service, code: digits, key }) };
  }

  const letter = typeset({
    language,
    sender: config.name,
    subject: t('mail.code.subject', { service }),
    paragraphs: [
      t(`mail.code.${purpose}`, { service }),
      { code: digits },
      t('mail.code.verificationKey', { key }),
      t('mail.code.expiry', { minutes: Math.ceil((code.expiresAt - now) / MINUTE) }),
      t('mail.code.warning'),
    ],
  });
  return account.email
    ? { channel: 'mail', to: account.email, ...letter }
    : { channel: 'nowhere', html: letter.html };
}

/** In the language of the device that asked. */
export async function sendCode(
  tx: Transaction,
  account: Account,
  code: Code,
  purpose: CodePurpose,
  voice: Voice,
): Promise<void> {
  await enqueue(tx, account, compose(tx, account, code, purpose, voice), code.expiresAt);
  record(tx, { type: 'code.sent', account, detail: { purpose } });
}
