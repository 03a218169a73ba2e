// Numbers that are typed one to a line, and the question about the first that is in doubt.
import { readNumber } from '../form/read-number';
import { WhichNumber } from '../form/which-number';

/** Throws at the first line that is in doubt. */
export function numbersIn(text: string): number[] {
  return text.split('\n').flatMap((line, index, all) => {
    const read = line.trim() ? readNumber(line) : undefined;
    if (typeof read !== 'object') return read === undefined ? [] : Number(read);
    throw new Error(`${all.length > 1 ? `Line ${index + 1}: ` : ''}${read.why}`);
  });
}

export function NumberDoubt({
  text,
  onChange,
}: {
  text: string;
  onChange: (text: string) => void;
}) {
  const lines = text.split('\n');
  const index = lines.findIndex((line) => line.trim() && typeof readNumber(line) === 'object');
  const doubt = index < 0 ? '' : readNumber(lines[index]!);
  if (typeof doubt === 'string') return null;
  // 1.125 would be asked about again, and 1.1250 is not.
  const plain = (json: string) => (typeof readNumber(json) === 'string' ? json : `${json}0`);
  return (
    <WhichNumber
      doubt={doubt}
      onPick={(json) => onChange(lines.with(index, plain(json)).join('\n'))}
    />
  );
}
