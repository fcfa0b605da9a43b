import { type ClientOptions, createClient, isHandfastError, type Platform } from '@handfast/client';
import { toBase64Url } from '@handfast/protocol';
import { isAbsent, readObject, readOptionalText } from './arguments.ts';
import { ERROR, Refusal } from './codes.ts';
import type { Deliveries } from './deliveries.ts';
import { DeviceToken } from './device-token.ts';
import { METHOD_ID } from './envelopes.ts';
import { Link } from './link.ts';
import { followState } from './state-events.ts';
import { NO_ERROR, type Wording } from './wording.ts';

export interface Host {
  platform: Platform;
  timeoutMs: number | undefined;
  wording: Wording;
  deliveries: Deliveries;
  report(error: unknown): void;
}

function languageIn(initOptions: unknown): string | undefined {
  if (isAbsent(initOptions)) return undefined;
  const options = readObject<{ internationalizationOptions: { localeCode?: unknown } }>(initOptions);
  return readOptionalText(options.internationalizationOptions?.localeCode);
}

/** Starts and stops the SDK. */
export class Lifecycle {
  private readonly host: Host;
  private starting: object | undefined;
  private link: Link | undefined;
  readonly deviceToken = new DeviceToken();

  constructor(host: Host) {
    this.host = host;
  }

  requireLink(): Link {
    if (!this.link) throw new Refusal('notInitialized');
    if (this.link.ended) throw new Refusal('timedOut');
    return this.link;
  }

  initialize(values: unknown[]): void {
    if (this.starting) throw new Refusal('initializing');
    if (this.link && !this.link.ended) throw new Refusal('alreadyInitialized');
    const [RelId, Host, Port] = values as [string, string, number];
    const [logLevel, initOptions] = values.slice(7);
    const language = languageIn(initOptions);

    this.link = undefined;
    this.host.wording.startIn(language);
    this.host.deliveries.logging = typeof logLevel === 'number' && logLevel > 0;
    // Whatever these hold, the SDK reads them as a profile and says if they are not one.
    const profile = { RelIds: [{ Name: '', RelId }], Profiles: [{ Name: '', Host, Port }] };
    this.start({ profile, language }).catch(this.host.report);
  }

  terminate(): void {
    const { link, starting } = this;
    if (!link && !starting) throw new Refusal('notInitialized');
    this.link = undefined;
    this.starting = undefined;
    void Promise.resolve(link?.terminate()).then(() =>
      this.host.deliveries.emit('onTerminate', { errCode: 0, error: NO_ERROR, eMethId: METHOD_ID.terminate }),
    );
  }

  private async start(options: Pick<ClientOptions, 'profile' | 'language'>): Promise<void> {
    const { platform, timeoutMs, wording, deliveries, report } = this.host;
    const attempt = {};
    this.starting = attempt;
    this.progress('STARTED');
    const [result] = await Promise.allSettled([
      createClient({ ...options, platform, timeoutMs, keepSession: false }),
    ]);
    if (this.starting !== attempt) return result.status === 'fulfilled' ? result.value.close() : undefined;
    this.starting = undefined;
    if (result.status === 'rejected') return this.fail(result.reason);

    const client = result.value;
    const link = new Link(client, wording, deliveries, toBase64Url(platform.randomBytes(16)));
    this.link = link;
    wording.client = client;
    this.progress('COMPLETED');
    link.emit('onInitialized', link.respond(wording.success()).challengeResponse);
    followState(link, report);
    this.deviceToken.follow(client);
  }

  private fail(problem: unknown): void {
    const { wording, deliveries } = this.host;
    const { error } = wording.failure(problem, 'startUp');
    const detail = isHandfastError(problem) && problem.details.detail;
    if (detail) deliveries.log(`initialize: ${detail}`);
    // This is a fault in how the app was built, such as a missing library, so its developer must see it.
    const errorString =
      detail && error.longErrorCode === ERROR.initFailed
        ? `${error.errorString} (${detail})`
        : error.errorString;
    this.progress('INIT_FAILED');
    deliveries.emit('onInitializeError', { ...error, errorString });
  }

  private progress(initializeStatus: string): void {
    this.host.deliveries.emit('onInitializeProgress', {
      initializeStatus,
      systemThreatCheckStatus: 'NOT_APPLICABLE',
      appThreatCheckStatus: 'NOT_APPLICABLE',
      networkThreatCheckStatus: 'NOT_APPLICABLE',
    });
  }
}
