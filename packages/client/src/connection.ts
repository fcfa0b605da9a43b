import {
  DEVICE_API,
  HandfastError,
  isHandfastError,
  JWS_TYPE,
  type JwsType,
  type PinnedServer,
  type Problem,
  type ProofClaims,
  SESSION_ENDS_HEADER,
  signingInput,
  splitJws,
  TIME_HEADER,
  toBase64Url,
  toUtf8,
} from '@handfast/protocol';
import type { DeviceKey, HttpReply, HttpRequest, Platform } from './platform.ts';
import { ServerClock } from './server-clock.ts';
import type { Texts } from './texts.ts';
import type { SendOptions, Transport } from './transport.ts';

export interface Caller {
  key: DeviceKey;
  token?: string;
  /** Told the session's idle and absolute deadlines, whenever a reply names them, and when they were asked for. */
  onDeadlines?(idleAt: number, endsAt: number, askedAt: number): void;
}

export interface CallOptions extends SendOptions {
  /** Makes the call a POST. */
  body?: object;
  /** The person did not cause this call, so it does not keep the session alive. */
  background?: boolean;
}

const PARTING_MS = 2000;
const RETRY_DELAYS_MS = [250, 750, 2000];

export function errorFrom({ code, message: _, ...details }: Problem): HandfastError {
  return new HandfastError(code, details);
}

/** The way to the pinned server: signs requests, keeps server time, and retries safely. */
export class Connection {
  private readonly platform: Platform;
  private readonly texts: Texts;
  private readonly transport: Transport;
  private readonly clock: ServerClock;
  /** The latest `part`. */
  parting: Promise<void> = Promise.resolve();
  /** The last write that got no answer. Sent again by hand, it keeps its id and so its result. */
  private unanswered: { digest: string; requestId: string } | undefined;
  /** Its address changes when the client switches endpoints; its key never does. */
  server: PinnedServer;

  constructor(platform: Platform, server: PinnedServer, texts: Texts, transport: Transport) {
    this.platform = platform;
    this.server = server;
    this.texts = texts;
    this.transport = transport;
    this.clock = new ServerClock(platform);
  }

  /** The same server at another address, which has yet to prove itself. */
  at(url: string): Connection {
    return new Connection(this.platform, { ...this.server, url }, this.texts, this.transport);
  }

  /** The server's time. */
  now(): number {
    return this.clock.now();
  }

  url(path: string): string {
    return this.server.url + DEVICE_API + path;
  }

  randomId(): string {
    return toBase64Url(this.platform.randomBytes(16));
  }

  async hash(text: string): Promise<string> {
    return toBase64Url(await this.platform.sha256(toUtf8(text)));
  }

  async sign(key: DeviceKey, typ: JwsType, payload: object): Promise<string> {
    const input = signingInput({ typ, jwk: key.jwk }, payload);
    return `${input}.${toBase64Url(await key.sign(toUtf8(input)))}`;
  }

  /** The payload of something that the pinned identity key signed. */
  async trusted<Payload>(compact: string, type: JwsType): Promise<Payload> {
    const jws = splitJws(String(compact), type);
    const verified = jws && this.platform.verify(this.server.key, jws.signedBytes, jws.signature);
    if (!jws || !(await verified?.catch(() => false))) {
      throw new HandfastError('server_not_trusted', { detail: 'Not signed by the pinned identity key' });
    }
    return jws.payload as Payload;
  }

  async proof(
    { key, token }: Caller,
    request: { method: string; url: string; body?: string | undefined; background?: boolean | undefined },
  ): Promise<string> {
    const claims: ProofClaims = {
      jti: this.randomId(),
      htm: request.method,
      htu: request.url,
      iat: Math.floor(this.now() / 1000),
      bh: await this.hash(request.body ?? ''),
      ...(token ? { ath: await this.hash(token) } : {}),
      ...(request.background ? { bg: true } : {}),
    };
    return this.sign(key, JWS_TYPE.proof, claims);
  }

  /** An unsigned request. It is sent again once, since a kept-alive connection may have been closed. */
  async open<Reply>(path: string, body?: object): Promise<Reply> {
    const send = () => this.send(this.describe(path, body && JSON.stringify(body)));
    return this.read(
      await send().catch((error) => (isHandfastError(error, 'network') ? send() : Promise.reject(error))),
    );
  }

  async call<Reply>(caller: Caller, path: string, options: CallOptions = {}): Promise<Reply> {
    if (!options.body) return this.retrying(caller, path, undefined, options);

    const digest = await this.hash(JSON.stringify([caller.key.jwk.x, path, options.body]));
    const requestId = this.unanswered?.digest === digest ? this.unanswered.requestId : this.randomId();
    if (!options.background) this.unanswered = undefined;
    try {
      const body = JSON.stringify({ ...options.body, requestId });
      return await this.retrying(caller, path, body, options);
    } catch (error) {
      if (isPassing(error) && !options.background) this.unanswered = { digest, requestId };
      throw error;
    }
  }

  /** For a request that only tidies up on the server. Nobody is kept waiting for it long, and it never rejects. */
  part(request: Promise<unknown>): Promise<void> {
    this.parting = new Promise((done) => {
      const stopTimer = this.platform.schedule(PARTING_MS, done);
      const finish = () => {
        stopTimer();
        done();
      };
      request.then(finish, finish);
    });
    return this.parting;
  }

  close(): void {
    this.transport.close();
  }

  private describe(path: string, body?: string): HttpRequest {
    const headers: Record<string, string> = { 'accept-language': this.texts.accepted };
    if (body) headers['content-type'] = 'application/json';
    return { method: body ? 'POST' : 'GET', url: this.url(path), headers, body };
  }

  private async retrying<Reply>(
    caller: Caller,
    path: string,
    body: string | undefined,
    options: CallOptions,
  ): Promise<Reply> {
    let timeouts = 0;
    for (let attempt = 0; ; attempt++) {
      try {
        const request = this.describe(path, body);
        const headers: Record<string, string> = {
          ...request.headers,
          dpop: await this.proof(caller, { ...request, background: options.background }),
        };
        if (caller.token) headers.authorization = `DPoP ${caller.token}`;
        const askedAt = this.now();
        const reply = await this.send({ ...request, headers }, options);
        const [idleAt, endsAt] = reply.header(SESSION_ENDS_HEADER)?.split(',').map(Number) ?? [];
        if (idleAt && endsAt) caller.onDeadlines?.(idleAt, endsAt, askedAt);
        return this.read(reply);
      } catch (error) {
        const delay = RETRY_DELAYS_MS[attempt];
        if (delay === undefined || !isPassing(error)) throw error;
        if (isHandfastError(error, 'timeout') && ++timeouts > 1) throw error;
        // The reply that refused a skewed proof has already corrected the clock.
        if (!isHandfastError(error, 'clock_skew')) {
          await new Promise<void>((resume) => this.platform.schedule(delay, resume));
        }
      }
    }
  }

  private async send(request: HttpRequest, options?: SendOptions): Promise<HttpReply> {
    const sentAt = this.platform.now();
    const reply = await this.transport.send(request, options);
    this.clock.learn(Number(reply.header(TIME_HEADER)), sentAt);
    return reply;
  }

  private read<Reply>(reply: HttpReply): Reply {
    let body: { error?: Problem } | undefined;
    try {
      body = JSON.parse(reply.body);
    } catch {
      // A proxy's own error page; the status says enough.
    }
    if (body && reply.status >= 200 && reply.status < 300) return body as Reply;
    if (typeof body?.error?.code === 'string') throw errorFrom(body.error);
    const { status } = reply;
    const code =
      status >= 502 && status <= 504 ? 'server_busy' : status === 413 ? 'too_large' : 'bad_response';
    throw new HandfastError(code, { detail: `HTTP ${status}` });
  }
}

/** A failure that says nothing about the request, which may or may not have been carried out. */
export function isPassing(error: unknown): boolean {
  return isHandfastError(error, 'network', 'timeout', 'server_busy', 'request_in_progress', 'clock_skew');
}
