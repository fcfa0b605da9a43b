import type { Capture, Facing } from '../platform.ts';

const LONGEST_SIDE = 1280;
/** A camera that gives no frame by then is turned off. */
const FIRST_FRAME_MS = 10_000;
/** A camera's first frames are dark, while it finds its exposure. */
const WARM_UP_MS = 1000;

/** Plays the camera in a video element, and resolves with a function that turns it off. */
export async function showCamera(video: HTMLVideoElement, facing: Facing = 'front'): Promise<() => void> {
  const stream = await navigator.mediaDevices.getUserMedia({
    video: { facingMode: facing === 'back' ? 'environment' : 'user' },
  });
  const stop = () => {
    for (const track of stream.getTracks()) track.stop();
  };
  try {
    await new Promise((playing, failed) => {
      Object.assign(video, { srcObject: stream, muted: true, playsInline: true })
        .play()
        .then(playing, failed);
      setTimeout(failed, FIRST_FRAME_MS, Error());
    });
  } catch (error) {
    stop();
    throw error;
  }
  return stop;
}

function frameOf(video: HTMLVideoElement): string {
  const { videoWidth, videoHeight } = video;
  const scale = Math.min(1, LONGEST_SIDE / Math.max(videoWidth, videoHeight));
  const canvas = document.createElement('canvas');
  Object.assign(canvas, { width: videoWidth * scale, height: videoHeight * scale });
  canvas.getContext('2d')?.drawImage(video, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/jpeg', 0.9);
}

export const captureFromCamera: Capture = async ({ facing, viewfinder }) => {
  if (viewfinder instanceof HTMLVideoElement && (viewfinder.srcObject as MediaStream | null)?.active)
    return frameOf(viewfinder);
  const video = document.createElement('video');
  const stop = await showCamera(video, facing);
  try {
    await new Promise((ready) => setTimeout(ready, WARM_UP_MS));
    return frameOf(video);
  } finally {
    stop();
  }
};
