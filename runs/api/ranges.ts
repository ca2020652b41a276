import { parseNumber } from '../../geometries/text/number.ts';
import { OptionError } from './errors.ts';
import { LIMITS } from './limits.ts';
import type { StudyInputs } from './results.ts';

/** The increasing values of N that a list, or text such as `1..12` or `2,10..100..10`, stands for. */
export function expandTraps(given: number | readonly number[] | string): number[] {
  const refuse = (cause: string): OptionError =>
    new OptionError('traps', `${cause}. Give a range or a list, such as 1..12, 10,20,50 or 10..100..10.`);
  const values = new Set<number>();
  for (const item of typeof given === 'string' ? given.split(',') : [given].flat().map(String)) {
    const range = /^\s*(\d+)(?:\.\.(\d+)(?:\.\.(\d+))?)?\s*$/.exec(item);
    if (!range) throw refuse(`holds "${item}", which is neither a whole number nor a range`);
    const [first, last, step] = [range[1], range[2] ?? range[1], range[3] ?? 1].map(Number);
    if (first < 1 || last > LIMITS.traps) throw refuse(`holds ${item}, but N runs from 1 to ${LIMITS.traps}`);
    if (first > last || step < 1) throw refuse(`holds ${item}, which does not count upwards`);
    for (let count = first; count <= last; count += step) values.add(count);
  }
  if (values.size === 0) throw refuse('is empty');
  if (values.size > LIMITS.sweep) throw refuse(`has ${values.size} values, and the limit is ${LIMITS.sweep}`);
  return [...values].sort((a, b) => a - b);
}

/** A range with no step is cut into this many. */
const DEFAULT_STEPS = 10;

type Vary = NonNullable<StudyInputs['vary']>;

/** The name and the increasing values that text such as `c=0.6..0.9..0.1` or `c=1,2,5` stands for. */
export function expandVary(given: string | Vary): Vary {
  const refuse = (cause: string): OptionError =>
    new OptionError('vary', `${cause}. Give a name with a range or a list, such as c=0.6..0.9..0.1 or c=1,2,5.`);
  const range = (item: string): number[] => {
    const numbers = item.split('..').map((text) => parseNumber(text.trim()) ?? NaN);
    if (numbers.length > 3 || !numbers.every(Number.isFinite))
      throw refuse(`holds "${item}", which is neither a number nor a range`);
    if (numbers.length === 1) return numbers;
    const [first, last, step = (last - first) / DEFAULT_STEPS] = numbers;
    if (!(first < last && step > 0)) throw refuse(`holds ${item}, which does not count upwards`);
    // Rounding must neither lose the last value nor turn 0.7 into 0.7000000000000001.
    const length = Math.floor((last - first) / step + 1e-9) + 1;
    if (length > LIMITS.sweep) throw refuse(`has ${length} values, and the limit is ${LIMITS.sweep}`);
    const tidy = (value: number): number => (Math.abs(value) < 1e-9 * step ? 0 : Number(value.toPrecision(13)));
    return Array.from({ length }, (_, k) => tidy(first + k * step));
  };
  const [, word = '', list = ''] = typeof given === 'string' ? (/^([^=]*)=(.*)$/s.exec(given) ?? []) : [];
  const name = typeof given === 'string' ? word.trim() : given.name;
  if (!/^[a-z_]\w*$/i.test(name)) throw refuse('does not begin with a name and an equals sign');
  const all = typeof given === 'string' ? list.split(',').flatMap(range) : given.values;
  const values = [...new Set(all)].sort((a, b) => a - b);
  if (values.length < 2) throw refuse('needs at least two values');
  if (values.length > LIMITS.sweep) throw refuse(`has ${values.length} values, and the limit is ${LIMITS.sweep}`);
  return { name, values };
}
