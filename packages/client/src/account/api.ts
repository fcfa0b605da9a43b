import {
  type ErrorCode,
  HandfastError,
  isHandfastError,
  type Problem,
  type PublicJwk,
  SERVER_ERRORS,
  TIME_HEADER,
} from '@handfast/protocol';
import { Connection, errorFrom } from '../connection.ts';
import { sayHello } from '../hello.ts';
import type { HttpReply, HttpRequest, Platform } from '../platform.ts';
import { ServerClock } from '../server-clock.ts';
import type { Texts } from '../texts.ts';
import type { SendOptions, Transport } from '../transport.ts';

/** Such as `PUT /users/me`. */
export type Call = `${HttpRequest['method']} /${string}`;

export interface ApiOptions extends SendOptions {
  body?: object;
  token?: string | undefined;
  headers?: Record<string, string>;
  /** What a refusal of this call means, from a server that sends no error codes. */
  refusal?: ErrorCode;
}

export const addressOf = (endpoint: string): string => endpoint.replace(/([^/])\/api$/, '$1');

function tellCertificate(error: unknown): never {
  throw isHandfastError(error) && isHandfastError(error.cause, 'certificate') ? error.cause : error;
}

function errorIn(status: number, body: Partial<Problem> | undefined, { token, refusal }: ApiOptions) {
  const { code, message = '', ...rest } = body ?? {};
  if (code && code in SERVER_ERRORS) {
    const details = Object.entries(rest).filter(([key]) => !/^(statusCode|errors?)$/.test(key));
    return errorFrom({ ...Object.fromEntries(details), code, message });
  }
  const detail = `HTTP ${status} ${message}`.trim();
  if (status === 401 && token) return new HandfastError('session_ended', { detail });
  if (status === 400 || status === 401) return new HandfastError(refusal ?? 'invalid_request', { detail });
  if (status === 429) return new HandfastError('rate_limited', { detail });
  return new HandfastError(status >= 502 && status <= 504 ? 'server_busy' : 'bad_response', { detail });
}

/** Single requests to an account API, in either dialect. It decides nothing about whom to trust. */
export class Api {
  private readonly platform: Platform;
  private readonly texts: Texts;
  private readonly transport: Transport;
  private readonly clock: ServerClock;

  constructor(platform: Platform, texts: Texts, transport: Transport) {
    this.platform = platform;
    this.texts = texts;
    this.transport = transport;
    this.clock = new ServerClock(platform);
  }

  /** The server's time. */
  now(): number {
    return this.clock.now();
  }

  /** Resolves once the identity key has signed a fresh nonce and this address. */
  async greet(url: string, key: PublicJwk): Promise<void> {
    const connection = new Connection(this.platform, { url, key }, this.texts, this.transport);
    const { pack } = await sayHello(connection).catch((error) => {
      if (isHandfastError(error, 'bad_profile')) throw new HandfastError('server_not_trusted', error.details);
      return tellCertificate(error);
    });
    this.texts.pack = pack;
  }

  async send<Reply>(endpoint: string, call: Call, options: ApiOptions = {}): Promise<Reply> {
    const [method, path] = call.split(' ') as [HttpRequest['method'], string];
    const headers: Record<string, string> = { 'accept-language': this.texts.accepted, ...options.headers };
    if (options.token) headers.authorization = `Bearer ${options.token}`;
    if (options.body) headers['content-type'] = 'application/json';
    const request = { method, url: endpoint + path, headers, body: JSON.stringify(options.body) };
    const sentAt = this.platform.now();
    const reply = await this.transport.send(request, options).catch(tellCertificate);
    this.clock.learn(Number(reply.header(TIME_HEADER)) || Date.parse(reply.header('date') ?? ''), sentAt);
    return this.read(reply, options);
  }

  private read<Reply>(reply: HttpReply, options: ApiOptions): Reply {
    let body: object | undefined;
    try {
      body = reply.status === 204 ? {} : JSON.parse(reply.body);
    } catch {
      // A proxy's error page, or a site that answers every path with its own page.
    }
    if (body && reply.status >= 200 && reply.status < 300) return body as Reply;
    throw errorIn(reply.status, body, options);
  }
}
