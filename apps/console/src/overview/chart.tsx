import { figure } from '../parts/values.tsx';

interface ChartProps {
  title: string;
  hint: string;
  tone: 'info' | 'danger' | 'success';
  days: { date: string; count: number }[];
}

const HEIGHT = 100;
const DAYS = new Intl.DateTimeFormat('en-US', { month: 'short', day: 'numeric', timeZone: 'UTC' });

export const dayName = (date: string): string => DAYS.format(Date.parse(date));

/** The top of the scale: round, and even, so that the middle line is a whole number too. */
function ceilingOver(peak: number): number {
  const step = 2 * 10 ** Math.max(0, Math.floor(Math.log10(peak / 2 || 1)));
  return Math.max(1, Math.ceil(peak / step)) * step;
}

/** A bar for each day. Its labels are HTML, so that they keep their size while the bars stretch. */
export function Chart({ title, hint, tone, days }: ChartProps) {
  const total = days.reduce((sum, { count }) => sum + count, 0);
  const peak = days.reduce((most, day) => (day.count > most.count ? day : most), { date: '', count: 0 });
  const top = ceilingOver(peak.count);
  const summary = total > 0 ? `the most was ${figure(peak.count)}, on ${dayName(peak.date)}` : 'none';
  const ends = days.filter((_, index) => index === 0 || index === days.length - 1);

  return (
    <figure className={`card chart ${tone}`}>
      <figcaption className="stat">
        <h2>{title}</h2>
        <strong>{figure(total)}</strong>
        <small>{hint}</small>
      </figcaption>
      <div className="chart-scale" aria-hidden="true">
        {[top, top / 2, 0].map((mark) => (
          <span key={mark}>{figure(mark)}</span>
        ))}
      </div>
      <svg
        role="img"
        aria-label={`${title} by day: ${summary}`}
        viewBox={`0 0 ${days.length} ${HEIGHT}`}
        preserveAspectRatio="none"
      >
        <path d={[0, HEIGHT / 2, HEIGHT].map((y) => `M0 ${y}H${days.length}`).join('')} />
        {days.map(({ date, count }, index) => {
          const height = count && Math.max(1.5, (count / top) * HEIGHT);
          return (
            <g key={date}>
              <title>{`${dayName(date)}: ${figure(count)}`}</title>
              <rect className="chart-day" x={index} width={1} height={HEIGHT} />
              <rect x={index + 0.15} y={HEIGHT - height} width={0.7} height={height} />
            </g>
          );
        })}
      </svg>
      <div className="chart-dates" aria-hidden="true">
        {ends.map(({ date }) => (
          <span key={date}>{dayName(date)}</span>
        ))}
      </div>
    </figure>
  );
}
