const META = /<meta\b(?:"[^"]*"|'[^']*'|[^'">])*>/gi;
const IS_POLICY = /\shttp-equiv\s*=\s*["']?content-security-policy["'\s>]/i;
const CONTENT = /(\scontent\s*=\s*")([^"]*)/i;

function widen(policy: string, sources: string[]): string {
  const directives = policy.split(';').map((directive) => directive.trim().split(/\s+/));
  const named = (wanted: string) => directives.find(([name]) => name?.toLowerCase() === wanted);
  const own = named('connect-src');
  const inForce = own ?? named('default-src');
  if (!inForce || sources.every((source) => inForce.includes(source))) return policy;

  const kept = inForce.slice(1).filter((source) => source === "'self'" || !source.startsWith("'"));
  const others = directives.filter((directive) => directive !== own && directive[0]);
  return [...others, ['connect-src', ...new Set([...kept, ...sources])]]
    .map((words) => words.join(' '))
    .join('; ');
}

/** Lets a page's Content-Security-Policy connect to one more origin, and changes nothing else. */
export function allowConnecting(html: string, origin: string): string {
  const sources = [origin, origin.replace(/^http/, 'ws')];
  return html.replace(META, (tag) =>
    IS_POLICY.test(tag) ? tag.replace(CONTENT, (_, start, policy) => start + widen(policy, sources)) : tag,
  );
}
