export const limits = {
  imageBytes: 16 * 1024 * 1024,
  imagePixels: 64_000_000,
  templateLength: 64 * 1024,
  /** Pictures that may wait behind the one being read. */
  waiting: 8,
  uploadMs: 30_000,
  shutdownMs: 15_000,
} as const;
