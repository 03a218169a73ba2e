// The Form tab of a rule set that cannot be changed: the same sentences, without the controls.
import type { RuleSet } from 'nestjs-json-validation';
import type { ComponentChildren } from 'preact';
import { settingInWords } from '../changes/differences';
import { Prose } from '../form/notes';
import { usePages } from '../form/pages';
import { innerLists, sentence, voiceOf, type Voice } from '../form/sentences';
import { isObject } from '../form/shapes';
import { cellInWords, columnInWords, tableOf, type Table } from '../form/table-words';
import { live } from '../live';
import { links } from '../router';
import { Folded } from '../ui/folded';
import { wordsOf, type Review } from './review';

const PAGE = 50;

export function ReadView({ ruleSet, review }: { ruleSet: RuleSet; review: Review }) {
  const { schema } = live.state;
  const {
    name: _name,
    mode: _mode,
    tests: _tests,
    description,
    scopes,
    matchers,
    rules,
    ...rest
  } = ruleSet;
  const settings = Object.entries({ scopes, ...rest }).map(([key, one]) =>
    settingInWords(key, one),
  );
  return (
    <div class="panel" role="tabpanel" aria-label="Form" tabIndex={0}>
      {review.notes.slice(0, 20).map((note, index) => (
        <p key={index} class={note.kind === 'fault' ? 'note bad' : 'note audit'}>
          <Prose text={wordsOf(note)} />
        </p>
      ))}
      <div class="rf read-only">
        {typeof description === 'string' && <Part title="Description">{description}</Part>}
        {settings.map(([label, words]) => (
          <Part key={label} title={label}>
            {words}
          </Part>
        ))}
        <section class="rf-part" aria-label="When">
          <h3>When</h3>
          <Conditions list={matchers} voice={voiceOf(schema, 'matcher')} empty="Always." />
        </section>
        <section class="rf-part" aria-label="Then">
          <h3>Then</h3>
          <Conditions list={rules} voice={voiceOf(schema, 'rule')} empty="Nothing is required." />
        </section>
      </div>
    </div>
  );
}

function Part({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <div class="rf-part">
      <h3>{title}</h3>
      <p>{children}</p>
    </div>
  );
}

function Conditions({ list = [], voice, empty }: { list: unknown; voice: Voice; empty?: string }) {
  const items: unknown[] = [list].flat();
  const { shown, pager } = usePages(items, voice.role === 'rule' ? 'rules' : 'conditions', PAGE);
  return (
    <div class="rf-conditions">
      {items.length === 0 && <p class="rf-help">{empty}</p>}
      {shown.map((condition, index) => (
        <Condition key={index} condition={condition} voice={voice} />
      ))}
      {pager}
    </div>
  );
}

function Condition({ condition, voice }: { condition: unknown; voice: Voice }) {
  const members = isObject(condition) ? condition : {};
  const lists = innerLists(condition, voice).filter(
    ([key]) => [members[key] ?? []].flat().length > 0,
  );
  const table = tableOf(condition, voice.root);
  const omit = table ? ['rows'] : lists.map(([key]) => key);
  return (
    <div class="rf-condition">
      <p>
        <Folded text={sentence(condition, voice, omit)} />{' '}
        {typeof members.list === 'string' && (
          <a href={links.sharedList(members.list)}>See the list</a>
        )}
      </p>
      {table && <Rows {...table} />}
      {lists.map(([key, inner], index) => (
        <div key={key} class="rf-children">
          {lists.length > 1 && <p class="rf-caption">{index === 0 ? 'If, for an item' : 'Then'}</p>}
          <Conditions list={members[key]} voice={inner} />
        </div>
      ))}
    </div>
  );
}

function Rows({ columns, rows }: Table) {
  const { shown, pager } = usePages(rows, 'rows', PAGE);
  return (
    <>
      <table>
        <thead>
          <tr>
            {columns.map((column, index) => (
              <th key={index}>{columnInWords(column)}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {shown.map((row, index) => (
            <tr key={index}>
              {row.map((cell, place) => (
                <td key={place}>{cellInWords(cell)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {pager}
    </>
  );
}
