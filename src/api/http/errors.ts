import { HandfastError, type Problem, SERVER_ERRORS, type ServerErrorCode } from '@handfast/protocol';
import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { SECOND } from '../../core/clock.ts';
import { toProblem } from '../../core/languages/problem.ts';
import type { Services } from '../../core/scope.ts';
import { isStoreOutage } from '../../core/store/open.ts';
import { toAccountError } from './account-errors.ts';
import { translatorOf } from './route.ts';
import { wwwAuthenticate } from './www-authenticate.ts';

function classify(error: unknown, request: FastifyRequest): HandfastError {
  if (error instanceof HandfastError) return error;
  const { statusCode = 500, message } = error as FastifyError;
  if (statusCode === 413) {
    const { config, bodyLimit } = request.routeOptions;
    return new HandfastError(config.described?.shape.tooLarge ?? 'too_large', {
      detail: `At most ${bodyLimit} bytes.`,
    });
  }
  if (statusCode === 415)
    return new HandfastError('invalid_request', { detail: 'Send "Content-Type: application/json".' });
  if (statusCode === 404) return new HandfastError('not_found');
  if (statusCode < 500) return new HandfastError('invalid_request', { detail: message.slice(0, 200) });

  // Only these three: a database error also carries the values of the row that it refused.
  const { stack, code } = error as FastifyError;
  request.log.error({ error: { message, code, stack } }, 'request failed');
  return new HandfastError(isStoreOutage(error) ? 'server_busy' : 'internal_error');
}

/** `toBody` is for a part of the server whose errors have a shape of their own. */
export function sendError(
  services: Services,
  thrown: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
  toBody = (problem: Problem, _status: number): unknown => ({ error: problem }),
): FastifyReply {
  const error = classify(thrown, request);
  const problem = toProblem(error, translatorOf(services, request));
  const inDialect = request.url.startsWith('/api/') ? toAccountError(problem) : undefined;
  const status = inDialect?.statusCode ?? SERVER_ERRORS[error.code as ServerErrorCode] ?? 400;
  const { retryAt = 0 } = error.details;
  if (status === 429 || status === 503) {
    reply.header('retry-after', Math.max(1, Math.ceil((retryAt - services.clock.now()) / SECOND)));
  }
  if (status === 401 || error.code === 'missing_scope')
    reply.header('www-authenticate', wwwAuthenticate(request, error, inDialect !== undefined));
  return reply.code(status).send(inDialect ?? toBody(problem, status));
}
