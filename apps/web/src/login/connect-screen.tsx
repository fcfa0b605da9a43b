import { isHandfastError } from '@handfast/client';
import { useState } from 'react';
import { Button, LinkButton } from '../design/button.tsx';
import { Form, TextField, VERBATIM } from '../design/fields.tsx';
import { Problem } from '../design/problem.tsx';
import { Screen } from '../design/screen.tsx';
import { ServiceFrame } from '../design/service-frame.tsx';
import { useAction } from '../design/use-action.ts';
import { useWords } from '../language/words.tsx';
import { siteUrl } from '../start-up/site.ts';
import { addressOf, type View } from './view.tsx';

export function ConnectScreen({ account }: View) {
  const { t } = useWords();
  const { busy, error, run } = useAction();
  const [address, setAddress] = useState(addressOf(siteUrl('api')));
  return (
    <ServiceFrame>
      <Screen title={t('app.connect.title')} icon="globe">
        <Form onSubmit={() => run(() => account.connect(address))}>
          <Problem error={error} />
          <TextField
            label={t('app.connect.address')}
            hint={t('app.connect.hint')}
            name="server"
            autoComplete="url"
            inputMode="url"
            dir="ltr"
            required
            invalid={isHandfastError(error, 'invalid_address', 'not_a_server')}
            value={address}
            onChange={setAddress}
            {...VERBATIM}
          />
          <Button type="submit" variant="primary" busy={busy}>
            {t('app.action.continue')}
          </Button>
        </Form>
      </Screen>
      <LinkButton variant="quiet" icon="back" href={siteUrl('')}>
        {t('app.action.back')}
      </LinkButton>
    </ServiceFrame>
  );
}
