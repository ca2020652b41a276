import { InputError } from '../errors.ts';
import { compileFormula } from './formula.ts';
import { quote } from './quote.ts';

export type Level = (point: readonly [number, number, number]) => number;

/** A region of space. A comparison holds where its level is at most 0; `not` has been pushed down into the levels. */
export type Condition =
  /** `strict`: written with < or >, so that a face on which the level is 0 is left out. */
  | { readonly kind: 'comparison'; readonly text: string; readonly level: Level; readonly strict: boolean }
  | { readonly kind: 'and' | 'or'; readonly terms: readonly Condition[] };

const [OR, AND, COMPARISON] = [/\bor\b|\|\|/iy, /\band\b|&&/iy, /[<>]=?|[≤≥]/y];
const NOT = /^(not\b|!)/i;
/** Far beyond any real condition, and short enough for the recursion below. */
const LONGEST = 2000;

/** The text between the matches that stand outside all brackets, and those matches. */
function split(text: string, pattern: RegExp): { pieces: string[]; joints: string[] } {
  const [pieces, joints]: string[][] = [[], []];
  let [depth, from] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    depth += Number(text[at] === '(') - Number(text[at] === ')');
    pattern.lastIndex = at;
    const joint = depth === 0 ? pattern.exec(text)?.[0] : undefined;
    if (!joint) continue;
    pieces.push(text.slice(from, at).trim());
    joints.push(joint);
    from = at + joint.length;
    at = from - 1;
  }
  return { pieces: [...pieces, text.slice(from).trim()], joints };
}

/** Parses comparisons of formulas in x, y and z, joined by `and`, `or` and `not`. No text is ever run as code. */
export function parseCondition(whole: string, where: string): Condition {
  const fail = (reason: string): never => {
    throw new InputError(`${where}: cannot read the condition ${quote(whole)}: ${reason}`);
  };
  if (whole.length > LONGEST) fail(`it is longer than ${LONGEST} characters.`);
  if (/(?<![<>])=/.test(whole)) fail('an equality leaves no room. Compare with < or >, as in "abs(z) < 0.01".');

  const compare = (small: string, large: string, joint: string, negated: boolean): Condition => {
    if (!small || !large) fail('a comparison needs a formula on each side.');
    const [low, high] = (negated ? [large, small] : [small, large]).map((side) => side.trim());
    const [a, b] = [low, high].map((side) => compileFormula(side, ['x', 'y', 'z'], where));
    const strict = /^[<>]$/.test(joint) !== negated;
    const slots = new Float64Array(3);
    const level: Level = (point) => {
      for (let axis = 0; axis < 3; axis++) slots[axis] = point[axis];
      return a(slots) - b(slots);
    };
    return { kind: 'comparison', text: `${low} ${strict ? '<' : '<='} ${high}`, strict, level };
  };
  const join = (all: boolean, negated: boolean, terms: Condition[]): Condition =>
    terms.length === 1 ? terms[0] : { kind: all === negated ? 'or' : 'and', terms };
  const parse = (text: string, negated: boolean): Condition => {
    for (const pattern of [OR, AND]) {
      const { pieces } = split(text, pattern);
      if (pieces.length === 1) continue;
      return join(
        pattern === AND,
        negated,
        pieces.map((piece) => parse(piece, negated)),
      );
    }
    if (NOT.test(text)) return parse(text.replace(NOT, '').trim(), !negated);
    const { pieces, joints } = split(text, COMPARISON);
    const chain = joints.map((joint, k) =>
      /[<≤]/.test(joint)
        ? compare(pieces[k], pieces[k + 1], joint, negated)
        : compare(pieces[k + 1], pieces[k], joint, negated),
    );
    if (chain.length > 0) return join(true, negated, chain);
    if (text.startsWith('(') && text.endsWith(')')) return parse(text.slice(1, -1).trim(), negated);
    return fail(`${quote(text)} compares nothing. Write comparisons such as "z > 0.2", and check the brackets.`);
  };
  return parse(whole.trim(), false);
}

/** At most 0 exactly where the condition holds. Where a formula is not a number, its comparison does not hold. */
export function levelOf(condition: Condition, point: readonly [number, number, number]): number {
  if (condition.kind === 'comparison') {
    const level = condition.level(point);
    return Number.isNaN(level) ? Infinity : level;
  }
  return (condition.kind === 'and' ? Math.max : Math.min)(...condition.terms.map((term) => levelOf(term, point)));
}
