import { PASSWORD } from './device.ts';

/** These are found by their form, so that one which no test ever saw is found too. */
const FORMS = {
  'a JWS': /eyJ[\w-]{10,}\.[\w-]{10,}/,
  'an API key': /hf_[\w-]{43}/,
  'a webhook secret': /whsec_[\w+/]{32}/,
  'a session token': /(?<![\w-])[\w-]{43}(?![\w-])/,
  'a password hash': /\$argon2/,
  'a private key': /PRIVATE KEY|"d":"[\w-]{43}"/,
};
/** A shorter password, such as "password", may be a word that a log has its own use for. */
const SENT = /"(?:password|current)":"([^"\\]{12,})"|"code":"([\d ]{8,})"/g;

/** Gathers the secrets of a run: mailed codes, what devices sent, and whatever is added. */
export function collectSecrets(mail) {
  const added = new Set([PASSWORD]);
  const watched = [];

  function all() {
    const found = [...added, ...mail.received.map(({ code }) => code)];
    for (const { body = '', headers } of watched.flat()) {
      found.push(headers.authorization?.split(' ')[1]);
      for (const [, password, code] of body.matchAll(SENT)) found.push(password ?? code);
    }
    return new Set(found.filter(Boolean));
  }

  function patternOf(secret) {
    if (!/^[\d ]+$/.test(secret)) return secret.replace(/[^\w\s-]/g, '\\$&');
    return `(?<!\\w)${[...secret.replaceAll(' ', '')].join('\\D?')}(?!\\w)`;
  }

  return {
    add(secret) {
      if (!Buffer.isBuffer(secret)) return void added.add(secret);
      for (const encoding of ['base64', 'base64url', 'hex']) added.add(secret.toString(encoding));
      added.add(secret.join());
    },
    /** Takes a device's growing list of requests. */
    watch: (requests) => void watched.push(requests),
    /** Throws if the log holds one. Returns how many were looked for by value. */
    refuseIn(log) {
      const secrets = [...all()];
      const known = secrets.map((secret) => ['a known secret', new RegExp(patternOf(secret))]);
      for (const [what, pattern] of [...Object.entries(FORMS), ...known]) {
        const at = log.search(pattern);
        if (at >= 0) throw new Error(`The log holds ${what}: ${log.slice(Math.max(0, at - 200), at + 100)}`);
      }
      return secrets.length;
    },
  };
}
