import { PASSWORD } from './device.ts';

/** Answers the selfie challenge with this image, and returns the next challenge, if there is one. */
export async function showFace(device, image) {
  device.inView = image;
  await (await device.asked('selfie')).answer();
  return device.challenge;
}

/** Starts an operation and gives its step-up. The operation is wrapped, so that awaiting this does not await it. */
export async function stepUpFor(device, operation) {
  operation.catch(() => {});
  if (!device.session.device.ldaCredentialId) await (await device.asked('password')).answer(PASSWORD);
  return { result: operation };
}

export async function enrol(device, image) {
  const { result } = await stepUpFor(device, device.client.face.enrol({ consent: true }));
  await (await showFace(device, image)).answer('use');
  return result;
}
