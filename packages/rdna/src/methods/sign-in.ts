import type { PasswordChallenge, PasswordChangeChallenge } from '@handfast/client';
import { canonicalName } from '@handfast/protocol';
import { readFlag, readNumber, readText } from '../arguments.ts';
import { modeOf } from '../challenge-events.ts';
import { Refusal } from '../codes.ts';
import type { Link } from '../link.ts';

/** Some systems report a key that is gone as a cancelled prompt, and apps offer no other way on from `getUser`. */
const PROMPTS_BEFORE_RECOVERY = 3;

/** A password that was typed for one purpose must not serve another, such as approving a payment. */
function requireMode(challenge: PasswordChallenge | PasswordChangeChallenge, mode: unknown): void {
  const asked = modeOf(challenge);
  if (readNumber(mode, asked) !== asked) throw new Refusal('wrongState');
}

function recover(link: Link): void {
  const { recover } = link.requireChallenge('user');
  if (!recover) throw new Refusal('wrongState');
  link.proceed(recover());
}

export const signInMethods = {
  setUser(link: Link, [userID]: unknown[]) {
    const { problem, suggestion, recover, answer } = link.requireChallenge('user');
    const user = readText(userID);
    const dismissed =
      problem?.code === 'lda_cancelled' && canonicalName(user) === canonicalName(suggestion ?? '');
    link.dismissedPrompts = dismissed ? link.dismissedPrompts + 1 : 0;
    link.proceed(recover && link.dismissedPrompts >= PROMPTS_BEFORE_RECOVERY ? recover() : answer(user));
  },

  setActivationCode(link: Link, [code]: unknown[]) {
    link.proceed(link.requireChallenge('code').answer(readText(code)));
  },

  resendActivationCode(link: Link) {
    link.proceed(link.requireChallenge('code').resend());
  },

  setUserConsentForLDA(link: Link, [enroll]: unknown[]) {
    link.proceed(link.requireChallenge('ldaConsent').answer(readFlag(enroll)));
  },

  setPassword(link: Link, [password, mode]: unknown[]) {
    const challenge = link.requireChallenge('password');
    requireMode(challenge, mode);
    link.proceed(challenge.answer(readText(password)));
  },

  updatePassword(link: Link, [current, password, mode]: unknown[]) {
    const challenge = link.requireChallenge('passwordChange');
    requireMode(challenge, mode);
    link.proceed(challenge.answer({ current: readText(current), password: readText(password) }));
  },

  forgotPassword(link: Link) {
    if (link.challenge?.kind === 'user') return recover(link);
    const { forgot } = link.requireChallenge('password');
    if (!forgot) throw new Refusal('notEnabled');
    link.proceed(forgot());
  },

  resetBlockedUserAccount: recover,

  // Apps wait for `getUser` to take them off the screen, and a session must not live on behind it.
  resetAuthState(link: Link) {
    if (link.client.state.session) link.logOff();
    else link.proceed(link.client.reset());
  },
};
