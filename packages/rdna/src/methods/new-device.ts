import type { Challenge } from '@handfast/client';
import { readFlag } from '../arguments.ts';
import { Refusal } from '../codes.ts';
import type { Link } from '../link.ts';

const isChoosing = (challenge?: Challenge) =>
  challenge?.kind === 'newDevice' || challenge?.kind === 'waiting';

function fallbackOf(challenge: Challenge | undefined): (() => Promise<void>) | undefined {
  if (challenge?.kind === 'newDevice') return () => challenge.answer('fallback');
  return challenge?.kind === 'waiting' || challenge?.kind === 'code' ? challenge.fallback : undefined;
}

/** No event can tell the waiting screen of a failure, so these two methods call back with it. */
function throwIfStuck({ challenge }: Link): void {
  if (isChoosing(challenge) && challenge.problem) throw challenge.problem;
}

export const newDeviceMethods = {
  async performVerifyAuth(link: Link, [proceed]: unknown[]) {
    const { challenge } = link;
    if (!isChoosing(challenge)) throw new Refusal('wrongState');
    if (!readFlag(proceed)) return link.proceed(link.client.reset());
    if (challenge.kind === 'waiting') return;
    await challenge.answer('approval');
    throwIfStuck(link);
  },

  async fallbackNewDeviceActivationFlow(link: Link) {
    let fallback = fallbackOf(link.challenge);
    if (!fallback) throw new Refusal('wrongState');
    // The SDK ignores an answer while another is on its way, and then offers the fallback again.
    for (let tries = 0; fallback && tries < 3; tries++) {
      await fallback();
      fallback = fallbackOf(link.challenge);
    }
    throwIfStuck(link);
  },
};
