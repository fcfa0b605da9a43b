import { formatCode, REPORT_ACTION } from '@handfast/protocol';
import type { Account } from '../accounts/queries.ts';
import { CODE_LIFETIME_MS, type Code } from '../credentials/codes.ts';
import { isolateCode, isolateName } from '../languages/isolate.ts';
import type { Scope, Transaction } from '../scope.ts';
import type { Quota } from '../store/quotas.ts';
import { PROMPT_WINDOW_MS, publishApproval } from './create.ts';
import type { Approval } from './queries.ts';

/** Leaves at least as long again for typing the code. */
const OPEN_FOR_MS = CODE_LIFETIME_MS / 2;

export function devicePromptQuota({ config }: Scope, account: { id: string }): Quota {
  return { id: `prompts:${account.id}`, limit: config.devices.promptLimit, windowMs: PROMPT_WINDOW_MS };
}

/** Asks the bound devices to admit a new one. The code appears only here, so a tired tap lets nobody in. */
export function askAboutDevice(
  tx: Transaction,
  account: Account,
  deviceName: string,
  code: Code,
): Promise<Approval> {
  const { t, language } = tx.catalogue.voice(account.language);
  const shownCode = isolateCode(language, formatCode(code.digits));
  const title = t('approval.device.title');
  const message = t('approval.device.message', {
    device: isolateName(language, deviceName),
    key: isolateCode(language, code.verificationKey),
    code: shownCode,
  });
  return publishApproval(tx, account, {
    text: `${title}\n\n${message}`,
    language: language.tag,
    fields: [],
    actions: (['approve', 'deny', REPORT_ACTION] as const).map((id) => ({
      id,
      label: t(`approval.action.${id}`),
      denial: id !== 'approve',
    })),
    level: 1,
    expiresAt: tx.now + OPEN_FOR_MS,
    keywords: `${title} ${deviceName}`,
    source: { code: code.digits },
  });
}
