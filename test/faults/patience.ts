import { vi } from 'vitest';

/** These servers run on the real clock, and a message whose sender was killed waits a minute for another. */
export const eventually = (check) => vi.waitUntil(check, { timeout: 150_000, interval: 10 });
