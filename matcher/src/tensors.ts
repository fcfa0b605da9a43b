import faceApi from '@vladmandic/face-api/dist/face-api.node-wasm.js';
import type { Pixels } from './picture.ts';

export type Tensor = ReturnType<typeof faceApi.tf.tensor3d>;

export function toTensor({ data, width, height }: Pixels): Tensor {
  return faceApi.tf.tensor3d(data, [height, width, 3], 'float32');
}

/** Frees the tensor afterwards, since the garbage collector does not reach WebAssembly memory. */
export async function withTensor<T>(tensor: Tensor, use: (tensor: Tensor) => Promise<T>): Promise<T> {
  try {
    return await use(tensor);
  } finally {
    tensor.dispose();
  }
}
