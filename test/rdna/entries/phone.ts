import { generateKeyPairSync, randomBytes, sign } from 'node:crypto';

/** What the biometrics library's native code answers, on each system. */
const REFUSALS = {
  android: {
    cancelled: { errorCode: 'USER_CANCELED', error: 'Authentication failed: Cancel' },
    lockedOut: { errorCode: 'BIOMETRIC_LOCKOUT', error: 'Authentication failed: Too many attempts' },
    invalidated: {
      errorCode: 'SIGNATURE_CREATION_FAILED',
      error: 'Failed to verify signature: Key permanently invalidated',
    },
  },
  ios: {
    cancelled: { errorCode: 'USER_CANCEL', error: 'User canceled authentication' },
    lockedOut: { errorCode: 'BIOMETRY_LOCKOUT', error: 'Biometric authentication locked out' },
    invalidated: { errorCode: 'BIOMETRY_CURRENT_SET_CHANGED', error: 'Biometric enrollment changed' },
  },
};

const SENSORS = {
  android: { available: true, biometryType: 'Biometrics', biometricStrength: 'strong' },
  ios: { available: true, biometryType: 'FaceID' },
};

/** Stands in for a phone's native modules, with the methods and answers of their source. The keys are real. */
export function createPhone({ os, lda, errorStrings = {} }) {
  const keys = new Map();
  const phone = {
    os,
    keychain: new Map(),
    sensor: lda ? SENSORS[os] : { available: false },
    /** One of `REFUSALS`, or nothing to accept. */
    refusal: undefined,
    /** How many more keychain writes get through before the app is killed in the middle of one. */
    writesLeft: Number.POSITIVE_INFINITY,
    changeFingerprints() {
      for (const key of keys.values()) key.refusal = 'invalidated';
    },
  };

  phone.modules = {
    PlatformConstants: { getConstants: () => ({ Model: 'Test phone', interfaceIdiom: 'phone' }) },
    RdnaClient: {
      addListener() {},
      removeListeners() {},
      errorString: (key, language) =>
        Object.entries(errorStrings).find(([tag]) => tag.toLowerCase() === language)?.[1][key] ?? null,
    },
    RNGetRandomValues: { getRandomBase64: (length) => randomBytes(length).toString('base64') },
    RNKeychainManager: {
      getGenericPasswordForOptions: async ({ service }) => phone.keychain.get(service) ?? false,
      async setGenericPasswordForOptions(options, username, password) {
        phone.keychain.delete(options.service);
        if (phone.writesLeft-- <= 0) throw new Error('Killed');
        phone.keychain.set(options.service, { username, password, options });
        return { service: options.service };
      },
      resetGenericPasswordForOptions: async ({ service }) => phone.keychain.delete(service),
    },
    ReactNativeBiometrics: {
      isSensorAvailable: async () => phone.sensor,
      async createKeys(alias, type, strength) {
        if (type !== 'ec256' || strength !== 'strong') throw new Error('Not a strong P-256 key');
        const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
        keys.set(alias, { privateKey });
        return { publicKey: publicKey.export({ type: 'spki', format: 'der' }).toString('base64') };
      },
      deleteKeys: async (alias) => ({ success: keys.delete(alias) }),
      async verifyKeySignature(alias, data) {
        const key = keys.get(alias);
        if (!key) return { success: false, errorCode: 'KEY_NOT_FOUND', error: 'Key not found' };
        const refusal = key.refusal ?? phone.refusal;
        if (refusal) return { success: false, ...REFUSALS[os][refusal] };
        return {
          success: true,
          signature: sign('sha256', Buffer.from(data), key.privateKey).toString('base64'),
        };
      },
    },
  };
  return phone;
}
