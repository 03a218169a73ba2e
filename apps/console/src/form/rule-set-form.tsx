// A rule set as sentences with drop-downs. It edits the same text as the JSON editor does.

import { useContext, useState } from 'preact/hooks';
import { ActiveWindow } from '../dates/active-window';
import { Conditions } from './conditions';
import { FormContext, type Note } from './context';
import type { FieldHint } from './fields';
import { TextArea } from './inputs';
import { Notes } from './notes';
import { Draft, type Place } from './place';
import { Settings } from './setting';
import { own, resolve } from './shapes';
import { ValueList } from './value-list';
import './form.css';

export type { Note };

export interface RuleSetFormProps {
  /** The rule set's JSON text. */
  value: string;
  onChange: (text: string) => void;
  /** What `GET /schema` gives. */
  schema: object;
  fields: readonly FieldHint[];
  scopes: readonly string[];
  notes: readonly Note[];
}

const SHOWN = ['description', 'scopes', 'activeFrom', 'activeUntil', 'matchers', 'rules'];
const RARE = ['status', 'onError', 'ignoreWarnings'];

export function RuleSetForm({ value, onChange, schema, fields, scopes, notes }: RuleSetFormProps) {
  const [draft] = useState(() => new Draft());
  draft.follow(value, onChange);
  const root = rootOf(draft);
  if (typeof root === 'string')
    return (
      <div class="rf">
        <p class="rf-notice" role="alert">
          <b>The form cannot show this rule set.</b> {root} The text is left as it is; mend it in
          the JSON view.
        </p>
      </div>
    );
  return (
    <FormContext.Provider value={{ schema, fields, notes }}>
      <div class="rf">
        <Notes place={root} except={[...SHOWN, ...RARE].map((key) => root.at(key))} />
        <Basics root={root} scopes={scopes} />
        <ActiveWindow root={root} />
        <section class="rf-part" aria-label="When">
          <h3>When</h3>
          <Conditions
            place={root.at('matchers')}
            role="matcher"
            mood="is"
            joint="and"
            empty="Always. Add a condition to check only some requests."
          />
        </section>
        <section class="rf-part" aria-label="Then">
          <h3>Then</h3>
          <Conditions
            place={root.at('rules')}
            role="rule"
            mood="must"
            joint="and"
            empty="Nothing is required yet. Add a rule that these requests must meet."
          />
        </section>
        <Rare root={root} />
      </div>
    </FormContext.Provider>
  );
}

/** The rule set, or why there is none. */
function rootOf(draft: Draft): Place | string {
  try {
    return draft.root.type === 'object' ? draft.root : 'It is not a JSON object.';
  } catch (error) {
    return `It is not valid JSON (${(error as Error).message}).`;
  }
}

function Basics({ root, scopes }: { root: Place; scopes: readonly string[] }) {
  const [description, scoped] = [root.at('description'), root.at('scopes')];
  return (
    <>
      <div class="rf-part">
        <h3>Description</h3>
        <div>
          <TextArea
            place={description}
            label="Description"
            placeholder="What a refused caller is told"
          />
          <Notes place={description} />
        </div>
      </div>
      <div class="rf-part">
        <h3>Scopes</h3>
        <div>
          <ValueList
            place={scoped}
            label="Scopes"
            kind="string"
            offers={scopes}
            placeholder="Everywhere, or choose"
          />
          <Notes place={scoped} />
        </div>
      </div>
    </>
  );
}

function Rare({ root }: { root: Place }) {
  const shape = resolve(useContext(FormContext).schema, '#/definitions/ruleSet') ?? {};
  const keys = [...RARE, ...root.keys.filter((key) => !own(shape.properties, key))];
  const [startsOpen] = useState(keys.some((key) => root.at(key).type));
  return (
    <div class="rf-rare">
      <details open={startsOpen}>
        <summary>More settings</summary>
        <Settings place={root} shape={shape} keys={keys} />
      </details>
      {RARE.map((key) => (
        <Notes key={key} place={root.at(key)} />
      ))}
    </div>
  );
}
