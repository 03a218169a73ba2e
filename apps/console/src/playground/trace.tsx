// Why a rule set came to its outcome: each condition, with the value that it saw.
import type { ConditionTrace, RuleSetTrace } from 'nestjs-json-validation';

export function Trace({ trace: { matchers, rules } }: { trace: RuleSetTrace }) {
  return (
    <>
      {Object.entries({ Matchers: matchers, Rules: rules }).map(
        ([title, traces]) =>
          traces.length > 0 && (
            <section key={title}>
              <h3>{title}</h3>
              <Tree traces={traces} />
            </section>
          ),
      )}
    </>
  );
}

function Tree({ traces, omitted = 0 }: { traces: readonly ConditionTrace[]; omitted?: number }) {
  return (
    <ul class="tree">
      {traces.map((trace, index) => (
        <Condition key={index} trace={trace} />
      ))}
      {omitted > 0 && <li class="hint">and {omitted.toLocaleString()} more</li>}
    </ul>
  );
}

function Condition({ trace }: { trace: ConditionTrace }) {
  const { id, result, path, value, truncated, message, children, omitted } = trace;
  const [mark, kind] =
    result === true ? ['✓', 'pass'] : result === false ? ['✗', 'fail'] : ['?', 'error'];
  const seen = truncated ? String(value) : value === undefined ? 'missing' : JSON.stringify(value);
  return (
    <li>
      <span class={`mark ${kind}`} role="img" aria-label={String(result)} title={String(result)}>
        {mark}
      </span>
      <div>
        <span class="id">{id}</span> {path !== undefined && <code>{path}</code>}{' '}
        {!children && <code class="value">{seen}</code>}
        {message !== undefined && <div class="hint">{message}</div>}
        {children && <Tree traces={children} omitted={omitted} />}
      </div>
    </li>
  );
}
