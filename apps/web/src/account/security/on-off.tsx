import { Badge } from '../../design/badge.tsx';
import { useWords } from '../../language/words.tsx';

export function OnOff({ on }: { on: boolean }) {
  const { t } = useWords();
  return <Badge tone={on ? 'success' : 'neutral'}>{t(on ? 'app.security.on' : 'app.security.off')}</Badge>;
}
