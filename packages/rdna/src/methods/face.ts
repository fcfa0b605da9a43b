import { readFlag, readNumber } from '../arguments.ts';
import { Refusal } from '../codes.ts';
import { RDNAChallengeOpMode } from '../enums.ts';
import type { Link } from '../link.ts';

/** By the status that `setIDVBiometricOptInConfirmation` is given. The next one cancels. */
const FRAME_CHOICES = ['use', 'recapture'] as const;

function requireMatcher({ client }: Link): void {
  if (!client.settings.faceMatch) throw new Refusal('notEnabled');
}

export const faceMethods = {
  // These apps ask for consent on a screen of their own, whose button makes this call.
  initiateIDVBiometricOptIn(link: Link) {
    requireMatcher(link);
    const userID = link.requireSession().account.username;
    link.operate({
      event: 'onIDVBiometricOptInStatus',
      occasion: 'optIn',
      work: () => link.client.face.enrol({ consent: true }),
      payload: (outcome) => ({ userID, challengeMode: RDNAChallengeOpMode.RDNA_IDV_BIO_OPT_IN, ...outcome }),
    });
  },

  async initiateIDVBiometricOptOut(link: Link) {
    const { client, wording } = link;
    // A template can still be deleted once the operator has turned level 4 off.
    const isLeftOver =
      !client.settings.faceMatch && client.state.session && (await client.face.status()).enrolledAt;
    if (!isLeftOver) requireMatcher(link);
    const userID = link.requireSession().account.username;
    link.operate({
      event: 'onIDVBiometricOptOutStatus',
      occasion: 'optOut',
      // Apps show this message as it is, whatever the codes say.
      work: () => client.face.remove().then(() => wording.success(wording.text('sdk.face.removed'))),
      payload: (general, removed) => ({ userID, ...(removed ?? general) }),
    });
  },

  checkIDVUserBiometricTemplateStatus(link: Link) {
    requireMatcher(link);
    const userID = link.requireSession().account.username;
    link.request({
      event: 'onIDVCheckUserBiometricTemplateStatus',
      work: () => link.client.face.status(),
      payload: (outcome, status) => ({
        userID,
        idvResponse: JSON.stringify({ result: Boolean(status?.enrolledAt) }),
        ...outcome,
      }),
    });
  },

  setIDVSelfieProcessStartConfirmation(link: Link, [confirm, useBackCamera]: unknown[]) {
    requireMatcher(link);
    const { answer } = link.requireChallenge('selfie');
    if (!readFlag(confirm)) return link.proceed(link.client.reset());
    const facing = readFlag(useBackCamera ?? false) ? 'back' : 'front';
    // Until the picture is taken the wait is for the person, so another operation may replace this one.
    const answering: Promise<void> = answer({ facing, onCaptured: () => link.proceed(answering) }).catch(
      () => {},
    );
  },

  setIDVBiometricOptInConfirmation(link: Link, [status]: unknown[]) {
    requireMatcher(link);
    const { answer } = link.requireChallenge('frame');
    if (readNumber(status) > FRAME_CHOICES.length) throw new Refusal('invalidArguments');
    const choice = FRAME_CHOICES[readNumber(status)];
    if (choice === 'recapture') answer(choice).catch(() => {});
    else link.proceed(choice ? answer(choice) : link.client.reset());
  },
};
