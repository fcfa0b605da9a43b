import type { Platform } from '@handfast/client';
import type { Callback, EventName, RdnaClient, RdnaEvent, SyncResult } from './interface.ts';

/**
 * Hands callbacks and events to the app, each in a task of its own, with no event ahead of a callback
 * that is still owed. Apps await the callback, and only then close a screen or attach a handler.
 */
export class Deliveries {
  private readonly platform: Platform;
  private readonly report: (error: unknown) => void;
  private readonly listeners = new Set<{ name: string; listener: (event: RdnaEvent) => void }>();
  private readonly callbacks: (() => void)[] = [];
  private readonly events: (() => void)[] = [];
  private owed = 0;
  private scheduled = false;
  logging = false;

  constructor(platform: Platform, report: (error: unknown) => void) {
    this.platform = platform;
    this.report = report;
  }

  readonly addListener: RdnaClient['addListener'] = (name, listener) => {
    const entry = { name, listener };
    this.listeners.add(entry);
    return { remove: () => void this.listeners.delete(entry) };
  };

  /** Holds events back until the returned function has been given the call's result. */
  owe(callback: Callback | undefined): (result: SyncResult) => void {
    this.owed++;
    return (result) => {
      this.owed--;
      this.callbacks.push(() => this.shielded(() => callback?.(result)));
      this.pump();
    };
  }

  emit(name: EventName, payload: object | string): void {
    const response = typeof payload === 'string' ? payload : JSON.stringify(payload);
    this.events.push(() => {
      for (const entry of [...this.listeners]) {
        if (entry.name === name && this.listeners.has(entry))
          this.shielded(() => entry.listener({ response }));
      }
    });
    this.pump();
  }

  /** Names and codes only: arguments and payloads hold secrets. */
  log(line: string): void {
    if (this.logging) this.emit('onSdkLogPrintRequest', line);
  }

  private shielded(run: () => unknown): void {
    // The executor runs at once, and this also catches the rejection of an async listener.
    new Promise((resolve) => resolve(run())).catch(this.report);
  }

  private due(): (() => void)[] {
    return this.callbacks.length > 0 || this.owed > 0 ? this.callbacks : this.events;
  }

  private pump(): void {
    if (this.scheduled || this.due().length === 0) return;
    this.scheduled = true;
    this.platform.schedule(0, () => {
      this.due().shift()?.();
      this.scheduled = false;
      this.pump();
    });
  }
}
