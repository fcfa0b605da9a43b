import { type AccessToken, HandfastError } from '@handfast/client';
import { readText } from '../arguments.ts';
import { directionOf, languageList, tokenInfo } from '../envelopes.ts';
import type { Link } from '../link.ts';
import type { Outcome } from '../wording.ts';

const tokenPayload = (outcome: Outcome, token?: AccessToken) => ({
  accessTokenInfo: token ? tokenInfo(token) : '',
  ...outcome,
});

export function announceToken(link: Link, token: AccessToken): void {
  link.emit('onAccessTokenRefreshed', tokenPayload(link.wording.success(), token));
}

export const sessionMethods = {
  logOff(link: Link) {
    link.requireSession();
    link.logOff();
  },

  extendSessionIdleTimeout(link: Link) {
    link.requireSession();
    const { sessions, state } = link.client;
    link.request({
      event: 'onSessionExtensionResponse',
      async work() {
        // On success apps hide their countdown, which the absolute limit would then outrun unseen.
        if (state.sessionWarning?.extendable === false) throw new HandfastError('invalid_state');
        await sessions.extend();
      },
      payload: (outcome) => outcome,
    });
  },

  requestNewAccessToken(link: Link) {
    link.requireSession();
    link.request({
      event: 'onAccessTokenRefreshed',
      work: () => link.client.accessToken({ renew: true }),
      payload: tokenPayload,
    });
  },

  setSDKLanguage(link: Link, [localeCode]: unknown[]) {
    const { client } = link;
    const tag = readText(localeCode);
    link.request({
      event: 'onSetLanguageResponse',
      work: () => client.setLanguage(tag),
      payload: (outcome) => ({
        localeCode: client.state.language.tag,
        localeName: client.state.language.englishName,
        languageDirection: directionOf(client.state.language),
        supportedLanguages: languageList(client),
        app_messages: client.messages,
        ...outcome,
      }),
    });
  },
};
