/** The release of Immich's API that `/api` follows. Apps compare it with their own. */
export const ACCOUNT_API_VERSION = '3.2.2';

export const PIN_DIGITS = { min: 4, max: 6 } as const;
