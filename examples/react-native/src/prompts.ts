import { NativeEventEmitter, NativeModules } from 'react-native';
import { RDNAAuthenticatorType, RDNAAuthLevel } from 'react-native-rdna-client';
import RdnaClient, { RDNALoggingLevel, type SyncResult } from 'react-native-rdna-client/src/index';
import { RDNALDACapabilities } from 'react-native-rdna-client/src/rdnastruct';
import profile from './uniken/cp/agent_info.json';

export interface Prompt {
  title: string;
  problem?: string;
  field?: 'text' | 'secret';
  buttons: Record<string, (typed: string) => void>;
}

/** The parts of the events' JSON that this app reads. */
interface Payload {
  userID: string;
  challengeMode: number;
  authenticationType: number;
  verificationKey: string;
  payloadSignature: string;
  errorString: string;
  status?: Status;
  challengeResponse?: { status: Status };
}

interface Status {
  statusCode: number;
  statusMessage: string;
}

/** Starts the SDK and turns its events into prompts. Returns a function that stops. */
export function followPrompts(show: (prompt: Prompt) => void, warn: (problem: string) => void): () => void {
  const done = ({ error }: SyncResult) => error.longErrorCode !== 0 && warn(error.errorString);
  const [{ RelId }] = profile.RelIds;
  const [{ Host, Port }] = profile.Profiles;
  const start = () =>
    RdnaClient.initialize(RelId, Host, Number(Port), '', '', '', '', RDNALoggingLevel.RDNA_NO_LOGS, done);

  const dashboard = (title: string): Prompt => ({
    title,
    field: 'text',
    buttons: {
      'Sign this text': (text) =>
        RdnaClient.authenticateUserAndSignData(
          text,
          RDNAAuthLevel.RDNA_AUTH_LEVEL_1,
          RDNAAuthenticatorType.RDNA_AUTH_TYPE_NONE,
          'Trying it out',
          done,
        ),
      'Log off': () => RdnaClient.logOff('', done),
    },
  });

  const prompts: Record<string, (event: Payload) => Prompt> = {
    onInitializeError: ({ errorString }) => ({ title: errorString, buttons: { Retry: start } }),
    getUser: () => ({
      title: 'User name',
      field: 'text',
      buttons: { Continue: (name) => RdnaClient.setUser(name, done) },
    }),
    addNewDeviceOptions: () => ({
      title: 'Add this device',
      buttons: {
        'Ask my other device': () => RdnaClient.performVerifyAuth(true, done),
        'Send me a code': () => RdnaClient.fallbackNewDeviceActivationFlow(done),
      },
    }),
    getActivationCode: ({ verificationKey }) => ({
      title: `Code for ${verificationKey}`,
      field: 'text',
      buttons: { Continue: (code) => RdnaClient.setActivationCode(code, done) },
    }),
    getUserConsentForLDA: ({ challengeMode, authenticationType: type }) => ({
      title: type === RDNALDACapabilities.RDNA_LDA_FACE ? 'Use Face ID?' : 'Use your fingerprint?',
      buttons: {
        Yes: () => RdnaClient.setUserConsentForLDA(true, challengeMode, type, done),
        No: () => RdnaClient.setUserConsentForLDA(false, challengeMode, type, done),
      },
    }),
    getPassword: ({ challengeMode }) => ({
      title: challengeMode === 1 ? 'Choose a password' : 'Password',
      field: 'secret',
      buttons: { Continue: (password) => RdnaClient.setPassword(password, challengeMode, done) },
    }),
    onUserLoggedIn: ({ userID }) => dashboard(`Signed in as ${userID}`),
    onAuthenticateUserAndSignData: ({ payloadSignature }) => dashboard(payloadSignature || 'Not signed'),
  };

  const emitter = new NativeEventEmitter(NativeModules.RdnaClient);
  const subscriptions = Object.entries(prompts).map(([name, promptFor]) =>
    emitter.addListener(name, ({ response }) => {
      const event: Payload = JSON.parse(response);
      const { status } = event.challengeResponse ?? event;
      show({ ...promptFor(event), problem: status?.statusCode === 100 ? undefined : status?.statusMessage });
    }),
  );
  subscriptions.push(
    emitter.addListener('onSessionTimeout', ({ response }) =>
      show({ title: response, buttons: { OK: start } }),
    ),
  );
  start();

  return () => {
    for (const subscription of subscriptions) subscription.remove();
    RdnaClient.terminate();
  };
}
