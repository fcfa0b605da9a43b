import { HandfastError } from '@handfast/protocol';
import type { Platform } from '../platform.ts';
import { fetchRequest } from './fetch-request.ts';

/** OpenSSL's verification results as Node names them, and Node's own for a wrong host name. */
const UNTRUSTED = /CERT|CRL|^UNABLE_TO_VERIFY_|^INVALID_(CA|PURPOSE)$|^PATH_LENGTH_|^HOSTNAME_MISMATCH$/;

export const nodeRequest: Platform['request'] = (request) => {
  const { reply, cancel } = fetchRequest(request);
  return {
    cancel,
    reply: reply.catch((cause: { cause?: { code?: unknown } }) => {
      const detail = String(cause.cause?.code);
      throw UNTRUSTED.test(detail) ? new HandfastError('certificate', { detail, cause }) : cause;
    }),
  };
};
