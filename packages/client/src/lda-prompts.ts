import { HandfastError, type LdaEnrolment, type LdaProof } from '@handfast/protocol';
import type { Context } from './context.ts';
import type { Lda, LdaKind } from './platform.ts';

export async function ldaKind({ platform }: Context): Promise<LdaKind | undefined> {
  return platform.lda?.kind().catch(() => undefined);
}

/** Shows the system's prompt. A refusal is an expected outcome, so it is returned and not thrown. */
async function prompting<T>(context: Context, show: (lda: Lda) => Promise<T>): Promise<T | HandfastError> {
  try {
    if (!context.platform.lda) throw new HandfastError('lda_unavailable');
    return await show(context.platform.lda);
  } catch (error) {
    return context.texts.adopt(error, 'lda_unavailable');
  }
}

export function enrolLda(
  context: Context,
  request: { alias: string; challenge: string; user: string },
): Promise<LdaEnrolment | HandfastError> {
  const { texts, settings } = context;
  const labels = { title: texts.get('sdk.lda.enrol'), cancelLabel: texts.get('sdk.lda.cancel') };
  return prompting(context, (lda) => lda.enrol({ ...request, ...labels, service: settings.name }));
}

export function proveLda(
  context: Context,
  request: { alias: string; challenge: string; credentialId: string },
  occasion: 'signIn' | 'confirm',
): Promise<LdaProof | HandfastError> {
  const { texts } = context;
  const labels = { title: texts.get(`sdk.lda.${occasion}`), cancelLabel: texts.get('sdk.lda.cancel') };
  return prompting(context, (lda) => lda.prove({ ...request, ...labels }));
}
