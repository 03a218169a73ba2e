// Events over time, as stacked bars from the oldest event until now.
import type { ActivityEvent } from '../answers';
import { count, timeOf } from '../words';

const BARS = 48;
const OUTCOMES = ['refused', 'audited', 'error'] as const;
const KINDS = { refused: 'fail', audited: 'audit', error: 'failure' };
const STEPS = {
  second: 1,
  '5 seconds': 5,
  '15 seconds': 15,
  minute: 60,
  '5 minutes': 300,
  '30 minutes': 1800,
  hour: 3600,
  '6 hours': 21_600,
  day: 86_400,
  week: 604_800,
  '30 days': 2_592_000,
};

export function Chart({ events }: { events: readonly ActivityEvent[] }) {
  const times = events.map(({ at }) => Date.parse(at));
  // The server's clock may be ahead of the browser's.
  const end = times.reduce((a, b) => Math.max(a, b), Date.now());
  const span = end - times.reduce((a, b) => Math.min(a, b));
  const steps = Object.entries(STEPS);
  const [unit, seconds] = steps.find(([, one]) => one * 1000 * BARS > span) ?? steps.at(-1)!;
  const step = seconds * 1000;
  const bars = Array.from({ length: BARS }, () => ({ refused: 0, audited: 0, error: 0 }));
  events.forEach(({ outcome }, index) => {
    bars[Math.max(0, BARS - 1 - Math.floor((end - times[index]!) / step))]![outcome]++;
  });
  const most = Math.max(...bars.map(({ refused, audited, error }) => refused + audited + error));
  const words = (tally: (outcome: (typeof OUTCOMES)[number]) => number) =>
    OUTCOMES.map((one) => count(tally(one), one, one === 'error' ? 'errors' : one));
  const totals = words((outcome) => bars.reduce((sum, bar) => sum + bar[outcome], 0));

  return (
    <figure class="card chart">
      <figcaption class="bar">
        {OUTCOMES.map((outcome, index) => (
          <span key={outcome} class="legend">
            <i class={KINDS[outcome]} /> {totals[index]}
          </span>
        ))}
        <span class="hint">
          At most {most.toLocaleString()} per {unit}
        </span>
      </figcaption>
      <div class="bars" role="img" aria-label={`Events over time: ${totals.join(', ')}`}>
        {bars.map((bar, index) => (
          <div
            key={index}
            title={`${timeOf(end - (BARS - index) * step)}: ${words((one) => bar[one]).join(', ')}`}
          >
            {OUTCOMES.map((one) => (
              <i key={one} class={KINDS[one]} style={{ height: `${(100 * bar[one]) / most}%` }} />
            ))}
          </div>
        ))}
      </div>
      <div class="axis hint">
        <span>{timeOf(end - BARS * step)}</span>
        <span>now</span>
      </div>
    </figure>
  );
}
