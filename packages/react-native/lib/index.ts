import type { Capture } from '@handfast/client';
import { createRdna, EVENT_NAMES, type RdnaMethods } from '@handfast/rdna';
import { reactNative } from './peers.ts';
import { reactNativePlatform } from './platform.ts';

export { type ReactNativePlatformOptions, reactNativePlatform } from './platform.ts';
export * from './rdnastruct.ts';

const platform = reactNativePlatform();

/** Supplies the camera for level 4, which REL-ID has built in. */
export function setCapture(capture: Capture): void {
  platform.capture = capture;
}

const { addListener, ...methods } = createRdna({
  platform,
  errorStrings: (key, language) => reactNative.NativeModules.RdnaClient?.errorString(key, language),
  onError: (error) => console.error(error),
});

// Every NativeEventEmitter listens on this one emitter, so events need not pass through native code.
for (const name of EVENT_NAMES)
  addListener(name, (event) => reactNative.DeviceEventEmitter.emit(name, event));

const RdnaClient: RdnaMethods = methods;
export default RdnaClient;
