// Asks who is exempt from a rule set, and for how long.
import type { RuleSet } from 'nestjs-json-validation';
import { useMemo, useState } from 'preact/hooks';
import { ImpactOf } from '../activity/impact';
import { api } from '../api';
import { Combobox } from '../form/combobox';
import { detailOf, keywordsOf } from '../form/field-input';
import { hintFor } from '../form/fields';
import { nameOfPath, pathFromName } from '../form/paths';
import { scopesOf } from '../live';
import { DRAFT_BOXES, type Draft } from '../rule-set/draft';
import { useFields } from '../rule-set/use-fields';
import { showDialog } from '../ui/dialogs';
import { requireSettled } from '../ui/unsettled';
import { DialogForm } from './dialog-form';
import { changeOf, exempt, exemptionsOf, planOf, type Exemption } from './exemption';
import { Lifetime, termsOf, untilOf } from './lifetime';
import { endInWords, entryOf, partsOf } from './list-words';
import { NumberDoubt, numbersIn } from './typed-number';

/** Of a field with several values, one that is exempt would speak for the others. */
const ONE_VALUE = /^\$(?:context)?(?:\.[^.[\]*()]+|\['(?:[^'\\]|\\.)*'\])+$/;
const PAUSE_MS = 400;

export async function askForExemption(draft: Draft): Promise<void> {
  requireSettled('Nobody was exempted.', DRAFT_BOXES);
  const { ruleSet } = await api.get(draft.state.base!.name);
  const made = await showDialog<Exemption>(`Exempt somebody from “${ruleSet.name}”`, (close) => (
    <ExemptForm {...{ draft, ruleSet, close }} />
  ));
  if (!made) return;
  const end = endInWords(made.entry);
  const who = `${nameOfPath(made.path, '$')} “${partsOf(made.entry).value}”`;
  const rest = draft.isDirty ? ' Your other changes are not saved.' : '';
  draft.set({
    notice: { message: `${who} is exempt ${end ? `until ${end}` : 'with no end'}.${rest}` },
  });
}

interface Props {
  draft: Draft;
  ruleSet: RuleSet;
  close: (made?: Exemption) => void;
}

function ExemptForm({ draft, ruleSet, close }: Props) {
  const fields = useFields(scopesOf(ruleSet));
  const [earlier] = exemptionsOf(ruleSet);
  const [field, setField] = useState(earlier ? nameOfPath(earlier.path, '$') : '');
  const [text, setText] = useState('');
  const [chosen, setChosen] = useState(earlier?.list.type === 'number' ? 'number' : 'string');
  const [terms, setTerms] = useState(termsOf('7'));
  const path = pathFromName(field, '$');
  const hint = hintFor(fields, path);
  const known = hint?.types.length === 1 ? hint.types[0] : undefined;
  const holds = known ?? chosen;

  const read = (): Exemption => {
    if (path === '') throw new Error('Choose the field that tells who is exempt.');
    if (!ONE_VALUE.test(path) || (holds !== 'string' && holds !== 'number'))
      throw new Error('Choose a field that holds one text or one number, such as an id.');
    if (text.trim() === '') throw new Error('Type the value that is exempt.');
    const value = holds === 'number' ? numbersIn(text)[0]! : text.trim();
    return { path, entry: entryOf(value, untilOf(terms), terms.note.trim()) };
  };
  const ready = useMemo(() => {
    try {
      return read();
    } catch {
      // Submitting says what is missing.
      return undefined;
    }
    // oxlint-disable-next-line react/exhaustive-deps
  }, [path, holds, text, terms]);
  const submit = async () => {
    const exemption = read();
    await exempt(draft, exemption);
    close(exemption);
  };
  const offered = () =>
    fields
      .filter((one) => ONE_VALUE.test(one.path))
      .filter(({ types }) => types.some((type) => type === 'string' || type === 'number'))
      .map((one) => ({
        text: nameOfPath(one.path, '$'),
        detail: detailOf(one),
        keywords: keywordsOf(one),
      }));

  return (
    <DialogForm action="Exempt" onSubmit={submit} onCancel={close}>
      <p>
        A request skips all rules of this rule set if the field has exactly this value. Choose a
        field that nobody else can fill with it.
      </p>
      <div class="side-by-side">
        <label>
          Field
          <Combobox
            label="Field"
            placeholder="such as the customer's id"
            text={field}
            suggest={offered}
            onType={setField}
          />
        </label>
        <label>
          Value
          <input value={text} onInput={(event) => setText(event.currentTarget.value)} />
        </label>
      </div>
      {holds === 'number' && <NumberDoubt text={text} onChange={setText} />}
      {path && text && !known && (
        <label>
          {hint
            ? 'This field'
            : 'No handler or recent request has this field. If it is spelt right, it'}{' '}
          holds
          <select value={chosen} onChange={(event) => setChosen(event.currentTarget.value)}>
            <option value="string">text</option>
            <option value="number">a number</option>
          </select>
        </label>
      )}
      <Lifetime terms={terms} onChange={setTerms} />
      {ready && (
        <>
          <p class="hint">
            It takes effect at once
            {endInWords(ready.entry) && `, and ends on ${endInWords(ready.entry)}`}. To end it
            sooner, remove it from the list “{planOf(ruleSet, ready).list.name}”.
          </p>
          <ImpactOf change={changeOf(ruleSet, ready)} delay={PAUSE_MS} />
        </>
      )}
    </DialogForm>
  );
}
