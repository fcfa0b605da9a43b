import type { Platform } from './platform.ts';

/** The server's time, learnt from its replies. */
export class ServerClock {
  private readonly platform: Platform;
  private offset = 0;

  constructor(platform: Platform) {
    this.platform = platform;
  }

  now(): number {
    return this.platform.now() + this.offset;
  }

  /**
   * A reply was stamped at some moment since its request was sent. One that agrees with what is known
   * changes nothing, so a reply that waited while the device slept cannot turn the clock back.
   */
  learn(stamp: number, sentAt: number): void {
    const least = stamp - this.platform.now();
    if (stamp > 0 && (this.offset < least || this.offset > stamp - sentAt)) this.offset = least;
  }
}
