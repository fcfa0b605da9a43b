/** The level that needs the level 1 step-up and then a selfie. */
export const FACE_LEVEL = 4;

/** Room for a phone's photo as it was taken. */
export const MAX_IMAGE_BYTES = 12 * 1024 * 1024;
export const MAX_IMAGE_PIXELS = 52_000_000;

/** Times are milliseconds since 1970, by the server's clock. */
export interface FaceStatus {
  /** Null while the account has no template. */
  enrolledAt: number | null;
  /** Set while a template that replaced another cannot be used yet. */
  coolingUntil: number | null;
  /** Whether the account has had a template, so that another would have a cooling period. */
  nextMustCool: boolean;
  attemptsLeft: number;
  blockedUntil: number | null;
}

/** What a level 4 receipt says of its match. */
export interface FaceClaim {
  /** When the template was enrolled, in seconds since 1970. */
  enrolled_at: number;
  /** Whether the matcher said that it saw a live person, and not a picture of one. */
  liveness: boolean;
}
