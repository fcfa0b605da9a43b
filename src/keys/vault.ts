import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  hkdfSync,
  type KeyObject,
  randomBytes,
} from 'node:crypto';

const NONCE_BYTES = 24;
const NONCES_AT_ONCE = 128;
const IV_BYTES = 12;
const TAG_BYTES = 16;

/** Encrypts and fingerprints under the master key, so that a copy of the database alone gives nothing away. */
export class Vault {
  private readonly sealKey: KeyObject;
  private readonly digestKey: KeyObject;
  private unusedRandom: Buffer = Buffer.alloc(0);

  constructor(masterKey: Buffer) {
    const derive = (use: string) => createSecretKey(Buffer.from(hkdfSync('sha256', masterKey, '', use, 32)));
    this.sealKey = derive('handfast seal');
    this.digestKey = derive('handfast digest');
  }

  /** `place` names the row, so that a sealed value moved to another row does not open. */
  seal(place: string, value: unknown): string {
    const nonce = this.nextNonce();
    const cipher = createCipheriv('aes-256-gcm', this.keyFor(nonce), nonce.subarray(0, IV_BYTES));
    cipher.setAAD(Buffer.from(place));
    const body = [cipher.update(JSON.stringify(value)), cipher.final(), cipher.getAuthTag()];
    return Buffer.concat([nonce, ...body]).toString('base64url');
  }

  open<Value>(place: string, sealed: string): Value {
    const bytes = Buffer.from(sealed, 'base64url');
    const nonce = bytes.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv('aes-256-gcm', this.keyFor(nonce), nonce.subarray(0, IV_BYTES), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(place)).setAuthTag(bytes.subarray(-TAG_BYTES));
    return JSON.parse(
      Buffer.concat([decipher.update(bytes.subarray(NONCE_BYTES, -TAG_BYTES)), decipher.final()]).toString(),
    );
  }

  /** A keyed hash. `use` keeps the hashes of different things apart. */
  digest(use: string, ...parts: unknown[]): string {
    return createHmac('sha256', this.digestKey)
      .update(JSON.stringify([use, ...parts]))
      .digest('base64url');
  }

  private nextNonce(): Buffer {
    if (this.unusedRandom.length === 0) this.unusedRandom = randomBytes(NONCE_BYTES * NONCES_AT_ONCE);
    const nonce = this.unusedRandom.subarray(0, NONCE_BYTES);
    this.unusedRandom = this.unusedRandom.subarray(NONCE_BYTES);
    return nonce;
  }

  // GCM with random 96-bit IVs is good for 2^32 values under one key, and every write seals something.
  private keyFor(nonce: Buffer): Buffer {
    return createHmac('sha256', this.sealKey).update(nonce.subarray(IV_BYTES)).digest();
  }
}
