export { type ErrorCode, type Field, HandfastError, isHandfastError } from '@handfast/protocol';
export type { AccessTokenClaims } from './sessions/access-token.ts';
export {
  createRequestVerifier,
  type PresentedRequest,
  type RequestVerifierOptions,
} from './verify/access-token.ts';
export {
  type ExpectedApproval,
  type ExpectedSignature,
  type Receipt,
  verifyReceipt,
} from './verify/receipt.ts';
