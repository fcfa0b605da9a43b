import { HEARTBEAT_SECONDS, type LiveMessage, type LiveTopic } from '@handfast/protocol';
import type { Platform, Socket, SocketEvents } from './platform.ts';
import type { ClientState } from './state.ts';

const EVERY_TOPIC: LiveTopic[] = ['session', 'approvals', 'devices'];
const SILENCE_MS = HEARTBEAT_SECONDS * 2500;
const LONGEST_PAUSE_MS = 30_000;

export interface LiveSubscriber {
  /** The channel's HTTP address, asked for at each attempt. */
  url(): string;
  /** The credentials for the socket that has opened at that address. */
  greeting(url: string): Promise<object>;
  status(live: ClientState['live']): void;
  /** Reads the session afresh over HTTP, and resolves to whether that worked. */
  refresh(): Promise<boolean>;
  stale?(topic: LiveTopic): void;
}

/** A browser throws at once for a socket that its policy forbids. The app still works without one. */
function connectOrReport(platform: Platform, url: string, events: SocketEvents): Socket {
  try {
    return platform.connect(url, events);
  } catch {
    return { send() {}, close: platform.schedule(0, events.closed, { background: true }) };
  }
}

/** Keeps a WebSocket open until the returned function is called. After any gap, every topic is stale. */
export function openLiveChannel(platform: Platform, subscriber: LiveSubscriber): () => void {
  const { greeting, status, refresh, stale = () => {} } = subscriber;
  let failures = 0;
  let ended = false;
  let stop: () => void;

  function connect(): void {
    const url = subscriber.url();
    let current = true;
    let stopWatchdog = platform.schedule(SILENCE_MS, lost, { background: true });
    const socket = connectOrReport(platform, url.replace(/^http/, 'ws'), {
      opened: () =>
        void greeting(url)
          .then((credentials) => current && socket.send(JSON.stringify(credentials)))
          .catch(lost),
      received,
      closed: lost,
    });
    stop = () => {
      current = false;
      stopWatchdog();
      socket.close();
    };

    function received(text: string): void {
      if (!current) return;
      stopWatchdog();
      stopWatchdog = platform.schedule(SILENCE_MS, lost, { background: true });
      let message: LiveMessage;
      try {
        message = JSON.parse(text);
      } catch {
        lost();
        return;
      }
      if (message.type === 'changed' && message.topic === 'session') void refresh();
      if (message.type === 'changed') stale(message.topic);
      if (message.type !== 'ready') return;
      failures = 0;
      status('connected');
      void refresh();
      EVERY_TOPIC.forEach(stale);
    }

    function lost(): void {
      if (!current) return;
      stop();
      // Spread out, or every device would come back at the same instant after a restart.
      const jitter = 0.5 + (platform.randomBytes(1)[0] ?? 0) / 512;
      const pause = Math.min(LONGEST_PAUSE_MS, 500 * 2 ** failures++) * jitter;
      stop = platform.schedule(pause, connect, { background: true });
      if (failures === 1) status('connecting');
      // The server closes the socket of an ended session, and a proxy may allow no sockets at all.
      void refresh().then((reached) => !ended && failures > 0 && status(reached ? 'connecting' : 'offline'));
      EVERY_TOPIC.forEach(stale);
    }
  }

  connect();
  return () => {
    ended = true;
    stop();
  };
}
