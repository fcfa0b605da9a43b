import { type Bytes, decodeJson, encodeJson, fromBase64Url, toUtf8 } from './encoding.ts';

export interface PublicJwk {
  kty: 'EC';
  crv: 'P-256';
  x: string;
  y: string;
}

/** Every signed thing names its kind, so none can pass for another. */
export const JWS_TYPE = {
  proof: 'dpop+jwt',
  hello: 'hello+jwt',
  request: 'request+jwt',
  statement: 'statement+jwt',
  receipt: 'receipt+jwt',
  accessToken: 'at+jwt',
  checkpoint: 'checkpoint+jwt',
} as const;

export type JwsType = (typeof JWS_TYPE)[keyof typeof JWS_TYPE];

export interface SplitJws {
  header: Record<string, unknown>;
  payload: unknown;
  signedBytes: Bytes;
  signature: Bytes;
}

/** The first two parts of a compact ES256 JWS: the text that gets signed. */
export function signingInput(
  header: { typ: JwsType; kid?: string; jwk?: PublicJwk },
  payload: object,
): string {
  return `${encodeJson({ alg: 'ES256', ...header })}.${encodeJson(payload)}`;
}

/** Takes apart a compact ES256 JWS of the given type. The caller still has to check the signature. */
export function splitJws(compact: string, type: JwsType): SplitJws | undefined {
  const [head, body, signature, extra] = compact.split('.');
  if (!head || !body || !signature || extra !== undefined) return undefined;
  try {
    const header = decodeJson(head) as Record<string, unknown>;
    if (header.alg !== 'ES256' || header.typ !== type || 'crit' in header) return undefined;
    return {
      header,
      payload: decodeJson(body),
      signedBytes: toUtf8(`${head}.${body}`),
      signature: fromBase64Url(signature),
    };
  } catch {
    return undefined;
  }
}
