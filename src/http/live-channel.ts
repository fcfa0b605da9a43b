import { DEVICE_API, HEARTBEAT_SECONDS, type LiveMessage, type LiveTopic } from '@handfast/protocol';
import type { FastifyInstance } from 'fastify';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import { SECOND } from '../clock.ts';
import { repeat } from '../repeat.ts';
import { reading, type Services } from '../scope.ts';
import { endedEvent } from '../sessions/end.ts';
import { authenticate, type DeviceSession, deadlineOf } from '../sessions/queries.ts';
import { MISSED } from '../store/signals.ts';
import type { ProofChecker } from './proof-checker.ts';
import type { RateLimit } from './rate-limits.ts';

const PATH = `${DEVICE_API}/live`;
const TOPICS: LiveTopic[] = ['session', 'approvals', 'devices'];
const GREETING_WITHIN_MS = 10 * SECOND;
const SOCKETS_PER_SESSION = 20;
const NOT_SIGNED_IN = 4401;

/** Browsers cannot set headers on a WebSocket, and a URL would put the token into logs. */
const greetingSchema = z.object({ token: z.string(), proof: z.string() });

interface Listener {
  socket: WebSocket;
  sessionId: string;
  deadline: number;
  answeredPing: boolean;
  check(): Promise<DeviceSession>;
}

const say = (socket: WebSocket, message: LiveMessage) => socket.send(JSON.stringify(message));

/** Tells signed-in devices that something has changed. It says nothing more, so a stale socket leaks nothing. */
export function liveChannel(
  app: FastifyInstance,
  services: Services,
  proofs: ProofChecker,
  limit: RateLimit,
): void {
  const { clock, store } = services;
  const sessions = new Map<string, Set<Listener>>();

  async function admit(socket: WebSocket, message: string): Promise<void> {
    const { token, proof: compact } = greetingSchema.parse(JSON.parse(message));
    const proof = proofs.check(compact, { method: 'GET', path: PATH, body: null, token });
    proofs.admitOnce(proof);
    const { jkt } = proof.key;
    const check = () => authenticate(reading(services), token, jkt);
    const { session } = await check();

    const peers = sessions.get(session.id) ?? new Set();
    if (socket.readyState !== socket.OPEN || peers.size >= SOCKETS_PER_SESSION) return socket.close();
    listen(
      { socket, sessionId: session.id, deadline: deadlineOf(session), answeredPing: true, check },
      session.accountId,
      peers,
    );
  }

  function listen(listener: Listener, accountId: string, peers: Set<Listener>): void {
    const { socket, sessionId } = listener;
    sessions.set(sessionId, peers.add(listener));
    const unsubscribe = store.signals.subscribe(accountId, (event) => {
      if (event === endedEvent(sessionId)) socket.close(NOT_SIGNED_IN);
      for (const topic of TOPICS)
        if (event === topic || event === MISSED) say(socket, { type: 'changed', topic });
    });
    socket.on('pong', () => {
      listener.answeredPing = true;
    });
    socket.once('close', () => {
      unsubscribe();
      peers.delete(listener);
      if (peers.size === 0) sessions.delete(sessionId);
    });
    say(socket, { type: 'ready' });
  }

  async function beat(listener: Listener): Promise<void> {
    const { socket } = listener;
    if (!listener.answeredPing) return socket.terminate();
    listener.answeredPing = false;
    socket.ping();
    say(socket, { type: 'heartbeat' });
    if (listener.deadline > clock.now()) return;
    try {
      listener.deadline = deadlineOf((await listener.check()).session);
    } catch {
      socket.close(NOT_SIGNED_IN);
    }
  }

  app.get(PATH, { websocket: true, onRequest: (request) => limit(request, 'public') }, (socket) => {
    const cancel = clock.schedule(GREETING_WITHIN_MS, () => socket.terminate());
    socket.once('close', cancel);
    socket.once('message', (message) => {
      cancel();
      admit(socket, String(message)).catch(() => socket.close(NOT_SIGNED_IN));
    });
  });

  const heartbeats = repeat(services, 'send heartbeats', HEARTBEAT_SECONDS * SECOND, async () => {
    for (const peers of [...sessions.values()]) for (const listener of [...peers]) await beat(listener);
  });
  app.addHook('onClose', () => heartbeats.stop());
}
