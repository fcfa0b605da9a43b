/** Replies can overtake one another. Each read is shown when it arrives, unless a later one already has been. */
export class ReadOrder {
  private begun = 0;
  private shown = 0;

  /** Call it before a read. Its result says, once the reply is in, whether to show that reply. */
  begin(): () => boolean {
    const mine = ++this.begun;
    return () => {
      this.shown = Math.max(this.shown, mine);
      return mine === this.shown;
    };
  }

  /** Outranks every read that is still on its way. */
  overtake(): void {
    this.shown = ++this.begun;
  }
}
