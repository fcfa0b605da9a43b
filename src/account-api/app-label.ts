import type { IncomingHttpHeaders } from 'node:http';
import { hasDeceptiveCharacters } from '@handfast/protocol';
import type { AppLabel } from '../sessions/queries.ts';

const LONGEST = 40;

/** It is shown in prompts and lists, and anyone can send it. */
function tidy(header: string | string[] | undefined): string {
  const characters = Array.from(String(header ?? '')).filter(
    (character) => !hasDeceptiveCharacters(character),
  );
  return characters.slice(0, LONGEST).join('').trim();
}

/** Immich stores the header `deviceModel` as `deviceType`, and the header `deviceType` as `deviceOS`. */
export function appLabel(headers: IncomingHttpHeaders): AppLabel {
  const [, system, version] =
    /^immich-(android|ios|unknown)\/([\w.+-]{1,30})/i.exec(headers['user-agent'] ?? '') ?? [];
  return {
    deviceType: tidy(headers.devicemodel),
    deviceOS: tidy(headers.devicetype ?? system),
    appVersion: version ?? null,
  };
}
