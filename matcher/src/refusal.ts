const statuses = {
  malformed_request: 400,
  unauthorized: 401,
  not_found: 404,
  no_face: 422,
  several_faces: 422,
  not_an_image: 422,
  too_many_bytes: 422,
  too_many_pixels: 422,
  unknown_template: 422,
  busy: 503,
} as const;

export type RefusalCode = keyof typeof statuses;

/** An answer other than 200. It carries only its code, so it can never quote a picture or a template. */
export class Refusal extends Error {
  readonly code: RefusalCode;
  readonly status: number;

  constructor(code: RefusalCode) {
    super(code);
    this.code = code;
    this.status = statuses[code];
  }
}
