import { describe } from 'vitest';
import { test } from '../world/index.ts';
import { openApp } from './app.ts';
import { admissionFlows } from './flows/admission.ts';
import { biometricFlows } from './flows/biometrics.ts';
import { credentialFlows } from './flows/credentials.ts';
import { deviceFlows } from './flows/devices.ts';
import { faceFlows } from './flows/face.ts';
import { notificationFlows } from './flows/notifications.ts';
import { sessionFlows } from './flows/sessions.ts';
import { signInFlows } from './flows/sign-in.ts';
import { signingFlows } from './flows/signing.ts';
import { startUpFlows } from './flows/start-up.ts';
import { threatFlows } from './flows/threats.ts';
import { offersOf } from './lacks.ts';

const FLOWS = {
  'start-up': startUpFlows,
  threats: threatFlows,
  'sign-in': signInFlows,
  biometrics: biometricFlows,
  credentials: credentialFlows,
  sessions: sessionFlows,
  notifications: notificationFlows,
  devices: deviceFlows,
  admission: admissionFlows,
  signing: signingFlows,
  face: faceFlows,
};

/** Runs every flow through one entry, each against a server of its own. */
export function conform(entry, more = {}) {
  const offers = offersOf(entry);
  for (const [area, flows] of Object.entries({ ...FLOWS, ...more })) {
    describe(area, () => {
      for (const { name, tags = [], settings, needs, run } of flows) {
        test.runIf(offers(needs))(name, { tags }, async ({ worldWith }) => {
          const world = await worldWith({ passwords: { attempts: 2 }, ...entry.settings?.(), ...settings });
          const open = (options) => openApp(entry, world, options);
          async function started(options) {
            const app = await open(options);
            await app.start();
            return app;
          }
          async function signedIn({ by, ...options } = {}) {
            const app = await started({ lda: by === 'lda', ...options });
            await app.activate(by);
            return app;
          }
          // `passingThreat` is one that the entry's detector looks for afresh each time.
          const { ldaType, passingThreat = 'emulator' } = entry;
          await run({ world, open, started, signedIn, ldaType, passingThreat, offers });
        });
      }
    });
  }
}
