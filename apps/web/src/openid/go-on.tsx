import { isHandfastError, type Session } from '@handfast/client';
import { useChallenge, useClient } from '@handfast/client/react';
import { Button } from '@handfast/ui/design/button.tsx';
import { Problem } from '@handfast/ui/design/problem.tsx';
import { Row } from '@handfast/ui/design/row.tsx';
import { Screen } from '@handfast/ui/design/screen.tsx';
import { ServiceFrame } from '@handfast/ui/design/service-frame.tsx';
import { useAction } from '@handfast/ui/design/use-action.ts';
import { useWords } from '@handfast/ui/language/words.tsx';
import { ChallengeForm, stepOf } from '@handfast/ui/sign-in/challenge-form.tsx';
import { Progress } from '@handfast/ui/start-up/start-up-screens.tsx';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { continueLogin } from './login-api.ts';

interface GoOnProps {
  app: string;
  session: Session;
  onExpired(error: unknown): void;
  children: ReactNode;
}

/** Takes a session on to the app: unseen where it can, else after a choice of account or a step-up. */
export function GoOn({ app, session: { account, device }, onExpired, children }: GoOnProps) {
  const client = useClient();
  const challenge = useChallenge();
  const { t } = useWords();
  const { busy, error, run } = useAction();
  const [asking, setAsking] = useState<{ mayContinue: boolean }>();
  const started = useRef(false);

  async function advance(chosen: boolean): Promise<void> {
    const step = await continueLogin(client, chosen).catch((thrown) =>
      isHandfastError(thrown, 'flow_expired') ? onExpired(thrown) : Promise.reject(thrown),
    );
    if (step?.next === 'choose') return setAsking(step);
    if (!step) return;
    // A one-time sign-in has no second factor of its own, so it is approved afresh, once the person says so.
    if (device.temporary && chosen) return client.logOff();
    setAsking({ mayContinue: true });
    if (device.temporary) return;
    await client.credentials.stepUp(step);
    return advance(true);
  }

  useEffect(() => {
    if (!started.current) run(() => advance(false));
    started.current = true;
  });

  if (!asking && !error) return <Progress />;
  const name = account.name ?? account.username;
  return (
    <ServiceFrame>
      <Screen title={t('app.openid.title', { app })} icon="shield" intro={t('app.openid.shares', { app })}>
        <ul className="rows">
          <Row
            icon="person"
            title={<bdi>{name}</bdi>}
            detail={name !== account.email && <bdi>{account.email}</bdi>}
          />
        </ul>
        <Problem error={error} />
        {challenge ? (
          <ChallengeForm key={stepOf(challenge)} challenge={challenge} />
        ) : (
          asking?.mayContinue !== false && (
            <Button variant="primary" busy={busy} onClick={() => run(() => advance(!!asking))}>
              {t('app.action.continue')}
            </Button>
          )
        )}
        <Button onClick={() => run(client.logOff)}>{t('app.openid.otherAccount')}</Button>
      </Screen>
      {children}
    </ServiceFrame>
  );
}
