import { useClient } from '@handfast/client/react';
import { useState } from 'react';
import { Button } from '../../design/button.tsx';
import { Time } from '../../design/facts.tsx';
import { Loaded } from '../../design/loaded.tsx';
import { Row } from '../../design/row.tsx';
import { Section } from '../../design/screen.tsx';
import { useResource } from '../../design/use-resource.ts';
import { useWords } from '../../language/words.tsx';

const SHOWN_AT_FIRST = 5;

export function RecentActivity() {
  const { t } = useWords();
  const activity = useResource(useClient().sessions.activity, 'session');
  const [all, setAll] = useState(false);
  return (
    <Section title={t('app.activity.title')}>
      <Loaded resource={activity}>
        {(events) => (
          <>
            <ul className="rows">
              {events
                .slice(0, all ? undefined : SHOWN_AT_FIRST)
                .map(({ type, at, deviceName, address }, place) => (
                  <Row
                    key={place}
                    title={t(`app.activity.${type}`)}
                    detail={
                      <span className="origin">
                        <Time at={at} />
                        {deviceName && <bdi>{deviceName}</bdi>}
                        {address && <bdi dir="ltr">{address}</bdi>}
                      </span>
                    }
                  />
                ))}
            </ul>
            {!all && events.length > SHOWN_AT_FIRST && (
              <Button variant="quiet" onClick={() => setAll(true)}>
                {t('app.activity.more')}
              </Button>
            )}
          </>
        )}
      </Loaded>
    </Section>
  );
}
