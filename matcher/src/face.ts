import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import tf from '@tensorflow/tfjs';
import faceApi from '@vladmandic/face-api/dist/face-api.node-wasm.js';
import { findOnlyFace } from './detection.ts';
import type { Pixels } from './picture.ts';
import { Refusal } from './refusal.ts';
import { type Tensor, toTensor, withTensor } from './tensors.ts';

// The nets are called one by one because face-api's chained tasks are thenables that drop a rejection:
// awaiting a failed one never ends.
const { ssdMobilenetv1, faceLandmark68Net, faceRecognitionNet } = faceApi.nets;

export async function loadModels(): Promise<void> {
  if (!(await tf.setBackend('wasm')))
    throw new Error('The WebAssembly backend of TensorFlow.js did not start.');
  const installed = dirname(createRequire(import.meta.url).resolve('@vladmandic/face-api/package.json'));
  for (const net of [ssdMobilenetv1, faceLandmark68Net, faceRecognitionNet])
    await net.loadFromDisk(join(installed, 'model'));
}

/** The descriptor of the only face in an upright picture. */
export async function describeFace(pixels: Pixels): Promise<Float32Array> {
  const face = await findOnlyFace(pixels);
  return withTensor(toTensor(pixels), async (picture) => {
    const landmarks = await onCrop(picture, face, (crop) => faceLandmark68Net.detectLandmarks(crop));
    const aligned = landmarks.align(face, { useDlibAlignment: true });
    return onCrop(picture, aligned, (crop) => faceRecognitionNet.computeFaceDescriptor(crop));
  });
}

async function onCrop<T>(
  picture: Tensor,
  box: faceApi.Box,
  net: (crop: Tensor) => Promise<T | T[]>,
): Promise<T> {
  const [crop] = await faceApi.extractFaceTensors(picture, [box]);
  // There is none when the box lies outside the picture.
  if (!crop) throw new Refusal('no_face');
  const result = await withTensor(crop, net);
  if (Array.isArray(result)) throw new Error('A net answered one picture with a batch.');
  return result;
}
