import type { KeyObject } from 'node:crypto';
import type { PublicJwk } from '@handfast/protocol';
import { importPublicKey } from '../keys/es256.ts';
import type { Services } from '../scope.ts';
import { checkProof, type Proof } from '../verify/proof.ts';
import { SeenProofs } from '../verify/seen-proofs.ts';

const KEYS_KEPT = 5000;

/** Checks proofs against the public URL. Importing a key costs more than verifying with it, so keys are kept. */
export class ProofChecker {
  private readonly services: Services;
  private readonly keys = new Map<string, KeyObject>();
  private readonly seen = new SeenProofs();

  constructor(services: Services) {
    this.services = services;
  }

  /** A `body` of null is an empty one. Undefined leaves it for the caller to check. */
  check(
    compact: unknown,
    request: { method: string; path: string; body: Buffer | null | undefined; token: string | undefined },
  ): Proof {
    const { site, clock } = this.services;
    const urls = site.urls.map((url) => url + request.path);
    return checkProof(
      compact,
      { ...request, urls, body: request.body === null ? '' : request.body, now: clock.now() },
      (jwk, jkt) => this.keyFor(jwk, jkt),
    );
  }

  /** For requests that change nothing, and so leave no record in the database. */
  admitOnce(proof: Proof): void {
    this.seen.admit(proof, this.services.clock.now());
  }

  private keyFor(jwk: PublicJwk, jkt: string): KeyObject | undefined {
    const key = this.keys.get(jkt) ?? importPublicKey(jwk);
    if (!key || this.keys.has(jkt)) return key;
    if (this.keys.size >= KEYS_KEPT) this.keys.delete(this.keys.keys().next().value ?? '');
    this.keys.set(jkt, key);
    return key;
  }
}
