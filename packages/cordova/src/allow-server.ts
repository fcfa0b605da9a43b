import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readProfile } from '@handfast/protocol';
import { allowConnecting } from './content-policy.ts';

const PROFILE = 'src/uniken/cp/agent_info.json';

function serverOf(www: string): string | undefined {
  try {
    const server = readProfile(JSON.parse(readFileSync(join(www, PROFILE), 'utf8').trim()));
    return server && new URL(server.url).origin;
  } catch {
    return undefined;
  }
}

/**
 * REL-ID's requests come from native code, so an app's Content-Security-Policy does not name its server.
 * This adds the profile's server to each platform's copy of the pages. The app's source stays as it is.
 */
export default function allowServer({ opts }: { opts: { paths?: string[] } }): void {
  for (const www of (opts.paths ?? []).filter(existsSync)) {
    const origin = serverOf(www);
    if (!origin) {
      console.warn(
        `Handfast: www/${PROFILE} is not from \`handfast profile\`. Add your server to connect-src yourself.`,
      );
      continue;
    }
    for (const page of readdirSync(www).filter((name) => name.endsWith('.html'))) {
      const html = readFileSync(join(www, page), 'utf8');
      const widened = allowConnecting(html, origin);
      if (widened === html) continue;
      writeFileSync(join(www, page), widened);
      console.log(`Handfast: the built ${page} may now connect to ${origin}`);
    }
  }
}
