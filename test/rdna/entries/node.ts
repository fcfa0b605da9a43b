import { rmSync } from 'node:fs';
import { createRdnaClient, simulatedLda } from '@handfast/rdna/node';
import { sendTo, terminate } from './in-process.ts';

export const node = {
  ldaType: 1,
  async open(world, { lda, errorStrings, capture, names }, hear) {
    const ldaDir = world.folder();
    let accepted = true;
    const client = createRdnaClient({
      stateDir: world.folder(),
      lda: lda && simulatedLda({ stateDir: ldaDir, confirm: () => accepted }),
      errorStrings,
      capture,
    });
    for (const name of names) client.addListener(name, ({ response }) => hear({ name, response }));
    world.defer(() => terminate(client, client));
    return {
      send: sendTo(client, hear),
      acceptPrompts(accept) {
        accepted = accept;
      },
      changeFingerprints: () => rmSync(ldaDir, { recursive: true }),
    };
  },
};
