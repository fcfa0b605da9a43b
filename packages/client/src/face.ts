import { type FaceStatus, HandfastError } from '@handfast/protocol';
import type { Context } from './context.ts';
import type { ReadOptions } from './devices.ts';
import { runCredentialFlow } from './security.ts';
import { requireCamera, sendSelfie } from './selfie.ts';
import type { SessionKeeper } from './session-keeper.ts';

/** The account's face template, which level 4 matches selfies against. */
export interface Face {
  status(options?: ReadOptions): Promise<FaceStatus>;
  /**
   * Asks for a step-up, a selfie and its confirmation, and replaces any template. Pass `consent` only
   * once the person has agreed to the message `sdk.face.consent`, or to your own.
   */
  enrol(options: { consent: true }): Promise<FaceStatus>;
  /** Asks for a step-up, and deletes the template. */
  remove(): Promise<void>;
}

export function createFace(context: Context, keeper: SessionKeeper): Face {
  const { floor, settings } = context;
  return {
    status: (options) => keeper.require().call('/face', options),
    enrol(options) {
      const session = keeper.require();
      if (options?.consent !== true) throw new HandfastError('invalid_request', { field: 'consent' });
      return floor.hold(async (talk) => {
        if (settings.faceMatch) requireCamera(context);
        const { ticket } = await runCredentialFlow(context, talk, session, 'enrolFace');
        const body = { ticket, consent: true };
        return sendSelfie(context, talk, session, { goal: 'enrolFace', path: '/face', body });
      });
    },
    async remove() {
      const session = keeper.require();
      await floor.hold((talk) => runCredentialFlow(context, talk, session, 'removeFace'));
    },
  };
}
