import { HandfastError, isHandfastError, MAX_IMAGE_BYTES } from '@handfast/protocol';
import type { Goal, SelfieOptions } from './challenges.ts';
import { isPassing } from './connection.ts';
import type { Context } from './context.ts';
import type { Conversation } from './conversation.ts';
import type { OpenSession } from './open-session.ts';
import type { CaptureOptions } from './platform.ts';

type Taking = CaptureOptions & SelfieOptions;

/** Time for the upload and the matcher. */
const SELFIE_HELD_MS = 30_000;

/** Another selfie may go better, with no new step-up. */
const isWorthRetaking = (error: unknown) =>
  isPassing(error) ||
  (isHandfastError(error) &&
    /^(camera_|too_|face_(mismatch|not_live)|no_face|several_faces|not_an_image|frame_reused|matcher_|rate_)/.test(
      error.code,
    ));

/** Called before the step-up, so that nobody types a password for nothing. */
export function requireCamera({ platform }: Context): void {
  if (!platform.capture)
    throw new HandfastError('camera_unavailable', { detail: 'The platform has no `capture`' });
}

async function capture({ platform }: Context, options: CaptureOptions): Promise<string> {
  let taken: unknown;
  try {
    taken = await platform.capture?.(options);
  } catch (cause) {
    const denied = (cause as Error | undefined)?.name === 'NotAllowedError';
    throw new HandfastError(denied ? 'camera_denied' : 'camera_unavailable', { cause });
  }
  if (taken === undefined || taken === null) throw new HandfastError('cancelled');
  // Camera libraries often give a data URL, or base64 that is broken into lines.
  const image = typeof taken === 'string' ? taken.replace(/^data:[^,]*,|\s+/g, '') : '';
  if (image.length > (MAX_IMAGE_BYTES / 3) * 4) throw new HandfastError('too_many_bytes');
  if (!image || /[^\w+/=-]/.test(image)) throw new HandfastError('not_an_image');
  return image;
}

/** Asks for selfies until the server takes one. A selfie to enrol is shown back first. */
export async function sendSelfie<Reply>(
  context: Context,
  talk: Conversation,
  session: OpenSession,
  { goal, path, body, attemptsLeft }: { goal: Goal; path: string; body: object; attemptsLeft?: number },
): Promise<Reply> {
  const asking = { goal, user: context.store.state.session?.account.username ?? '', problem: undefined };
  let problem: HandfastError | undefined;
  let again: Taking | undefined;
  for (;;) {
    const options =
      again ??
      (await talk.ask<Taking>((give) => ({
        ...asking,
        kind: 'selfie',
        problem,
        attemptsLeft,
        answer: (chosen) => give({ facing: 'front', ...chosen }),
      })));
    problem = again = undefined;
    try {
      const image = await talk.unlessOver(capture(context, options));
      options.onCaptured?.();
      const choice =
        goal === 'enrolFace'
          ? await talk.ask<string>((answer) => ({ ...asking, kind: 'frame', image, answer }))
          : 'use';
      if (choice === 'use')
        return await session.call<Reply>(path, { body: { ...body, image }, heldMs: SELFIE_HELD_MS });
      if (choice === 'recapture') again = options;
    } catch (error) {
      if (!isWorthRetaking(error)) throw error;
      problem = context.texts.adopt(error);
      attemptsLeft = problem.details.attemptsLeft ?? attemptsLeft;
    }
  }
}
