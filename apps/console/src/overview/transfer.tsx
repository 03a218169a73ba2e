// Export and import of the stored rule sets, as one JSON file.
import { useRef } from 'preact/hooks';
import { ImpactOf } from '../activity/impact';
import type { Mode } from '../answers';
import { api } from '../api';
import { longNumbersIn } from '../form/written-numbers';
import { format, isRecord, parseOrUndefined } from '../json-text';
import { isStored, live, refresh } from '../live';
import { mayWrite, mayWriteRuleSet } from '../rights';
import { enforcedWarnings } from '../rule-set/enforced-warnings';
import { confirm } from '../ui/dialogs';
import { download } from '../ui/download';
import { report } from '../ui/report';
import { count } from '../words';

async function exportAll(): Promise<void> {
  const names = live.state.lists.filter(({ fixed }) => !fixed).map(({ name }) => `“${name}”`);
  const text = `The file has the rule sets, but not the entries of ${count(names.length, 'list')}, such as ${names[0]}. To keep those too, choose Export to CSV on each list's page.`;
  if (names.length > 0 && !(await confirm('Lists are not exported', text, 'Export rule sets')))
    return;
  download('rule-sets.json', `${format(await api.list())}\n`, 'application/json');
}

async function importFile(file: File): Promise<void> {
  const text = await file.text();
  const parsed = parseOrUndefined(text);
  const ruleSets: unknown[] = Array.isArray(parsed) ? parsed : [parsed];
  if (!ruleSets.every(isRecord))
    throw new Error(`“${file.name}” must be JSON, and hold a rule set or a list of them.`);
  const list = ruleSets.find((one) => 'type' in one && !('rules' in one));
  if (list)
    throw new Error(
      `“${file.name}” holds a list. Import a list's entries on its page, under Lists.`,
    );
  const [long] = longNumbersIn(text);
  if (long) throw new Error(`${long.pointer}: ${long.message}`);
  const stored = new Map<unknown, Mode>(
    live.state.ruleSets.map(({ name, mode = 'enforce' }) => [name, mode]),
  );
  const barred = ruleSets.find(
    ({ name, mode }) => !mayWriteRuleSet(stored.get(name) ?? 'off', mode as Mode),
  );
  if (barred)
    throw new Error(
      `“${String(barred.name)}” is enforced, or would be. Only an admin can import it.`,
    );
  const texts = ruleSets.map((one) => JSON.stringify(one));
  // The import itself tells the faults, with their places in the file.
  const warnings = await enforcedWarnings(texts).catch(() => undefined);
  const replaced = ruleSets.filter(({ name }) => typeof name === 'string' && isStored(name));
  const question = (
    <>
      <p>
        This adds {count(ruleSets.length - replaced.length, 'rule set')} and replaces{' '}
        {replaced.length.toLocaleString()}, with effect at once. No other is deleted. Lists are not
        imported: a rule set that names one uses the list as it is here.
      </p>
      {warnings}
      <ImpactOf change={{ ruleSets: texts }} />
    </>
  );
  if (!(await confirm(`Import “${file.name}”?`, question, 'Import'))) return;
  await api.saveAll(Array.isArray(parsed) ? text : `[${text}]`);
  await refresh();
}

export function Transfer() {
  const picker = useRef<HTMLInputElement>(null);
  return (
    <>
      <input
        ref={picker}
        type="file"
        accept=".json,application/json"
        hidden
        onChange={({ currentTarget }) => {
          const file = currentTarget.files?.[0];
          // Otherwise choosing the same file again would go unnoticed.
          currentTarget.value = '';
          if (file) void importFile(file).catch(report('Nothing was imported'));
        }}
      />
      {mayWrite() && <button onClick={() => picker.current!.click()}>Import</button>}
      <button onClick={() => exportAll().catch(report('Nothing was exported'))}>Export</button>
    </>
  );
}
