import { InputError } from '../errors.ts';
import { parseCondition, type Condition } from '../text/condition.ts';
import { quote } from '../text/quote.ts';
import { suggest } from '../text/suggest.ts';
import type { Body } from './body.ts';
import type { Patch } from './surface.ts';

/** What `--within` and `--absorb` take. Its `text` is all that a worker needs to parse it again. */
export type Part =
  | { readonly kind: 'named'; readonly text: string; readonly name: string }
  | { readonly kind: 'condition'; readonly text: string; readonly condition: Condition };

/** Every named part that a patch belongs to: the names from its file, then `outer` or `obstacles`, then `all`. */
export const partNamesOf = ({ parts = [], obstacle }: Pick<Patch, 'parts' | 'obstacle'>): string[] => [
  ...new Set([...parts, obstacle ? 'obstacles' : 'outer', 'all']),
];

/** A name of one of the body's parts, or else a condition. `where` opens every message. */
export function parsePart(text: string, body: Pick<Body, 'parts'>, where: string): Part {
  const names = body.parts.map(({ name }) => name);
  const name = [text, text.trim()].find((candidate) => names.includes(candidate));
  if (name !== undefined) return { kind: 'named', text, name };
  if (/[<>≤≥=]/.test(text)) return { kind: 'condition', text, condition: parseCondition(text, where) };
  throw new InputError(
    `${where}: the wall has no part called ${quote(text)}.${suggest(text, names)} Its parts are ` +
      `${names.map(quote).join(', ')}. A condition such as "z > 0" serves too.`,
  );
}
