/** Runs like a real clock, and can also be moved forward, which fires the timers that it passes. */
export function createTestClock() {
  let offset = 0;
  const timers = new Set();
  const now = () => Date.now() + offset;

  function arm(timer) {
    clearTimeout(timer.handle);
    timer.handle = setTimeout(() => timers.delete(timer) && timer.run(), Math.max(0, timer.at - now()));
  }

  return {
    now,
    schedule(delayMs, run) {
      const timer = { at: now() + delayMs, run };
      timers.add(timer);
      arm(timer);
      return () => {
        clearTimeout(timer.handle);
        timers.delete(timer);
      };
    },
    advance({ seconds = 0, minutes = 0, hours = 0, days = 0 }) {
      offset += (((days * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000;
      for (const timer of [...timers].sort((a, b) => a.at - b.at)) arm(timer);
    },
  };
}
