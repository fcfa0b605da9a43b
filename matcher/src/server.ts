import fastify, { type FastifyError, type FastifyInstance, type FastifyReply } from 'fastify';
import { describeFace, loadModels } from './face.ts';
import { limits } from './limits.ts';
import type { Options } from './options.ts';
import { readPicture } from './picture.ts';
import { Queue } from './queue.ts';
import { Refusal } from './refusal.ts';
import { bodyLimit, readMatchRequest, readTemplateRequest } from './requests.ts';
import { distance, readTemplate, writeTemplate } from './template.ts';
import { bearsToken } from './token.ts';

/** Loads the models first, so a server that answers at all is ready. */
export async function createServer({ token, threshold }: Options): Promise<FastifyInstance> {
  await loadModels();
  const server = fastify({ bodyLimit, requestTimeout: limits.uploadMs });
  const queue = new Queue(limits.waiting);

  function readFace(image: Buffer, callerGone: AbortSignal) {
    return queue.run(callerGone, async () => {
      const { upright, frame } = await readPicture(image);
      // The nets hold the event loop, so a caller who left during the last picture is only noticed by now.
      callerGone.throwIfAborted();
      return { descriptor: await describeFace(upright), frame };
    });
  }

  server.addHook('onRequest', async (request) => {
    if (token !== undefined && !bearsToken(request.headers.authorization, token))
      throw new Refusal('unauthorized');
  });

  server.get('/healthz', async () => ({}));

  server.post('/templates', async (request, reply) => {
    const { image } = readTemplateRequest(request.body);
    const { descriptor, frame } = await readFace(image, whenClosed(reply));
    return { template: writeTemplate(descriptor), frame };
  });

  server.post('/matches', async (request, reply) => {
    const { image, template } = readMatchRequest(request.body);
    const enrolled = readTemplate(template);
    const { descriptor, frame } = await readFace(image, whenClosed(reply));
    return { match: distance(enrolled, descriptor) < threshold, frame };
  });

  server.setNotFoundHandler(async () => {
    throw new Refusal('not_found');
  });
  server.setErrorHandler(answerFailure);
  return server;
}

function whenClosed(reply: FastifyReply): AbortSignal {
  if (reply.raw.destroyed) return AbortSignal.abort();
  const closed = new AbortController();
  reply.raw.once('close', () => closed.abort());
  return closed.signal;
}

function answerFailure(error: FastifyError, _request: unknown, reply: FastifyReply): FastifyReply {
  const refusal = asRefusal(error);
  if (!refusal) {
    if (error.name !== 'AbortError') console.error(error.stack);
    return reply.code(500).send({ error: 'internal_error' });
  }
  if (refusal.code === 'unauthorized') reply.header('www-authenticate', 'Bearer');
  // Fastify would hang up on the unread body, and a caller who is still sending it would miss the answer.
  if (refusal.code === 'too_many_bytes') reply.removeHeader('connection');
  return reply.code(refusal.status).send({ error: refusal.code });
}

function asRefusal(error: FastifyError): Refusal | undefined {
  if (error instanceof Refusal) return error;
  if (error.code === 'FST_ERR_CTP_BODY_TOO_LARGE') return new Refusal('too_many_bytes');
  return error.statusCode !== undefined && error.statusCode < 500
    ? new Refusal('malformed_request')
    : undefined;
}
