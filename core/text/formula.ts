import jsep from 'jsep';
import { InputError } from '../errors.ts';
import { quote } from './quote.ts';
import { suggest } from './suggest.ts';

/** A compiled formula. It reads its variables from `slots`, in the order of their names. */
export type Compiled = (slots: Float64Array) => number;

const ONE_ARGUMENT = new Map<string, (x: number) => number>([
  ...(['sin', 'cos', 'tan', 'sinh', 'cosh', 'tanh', 'exp', 'expm1', 'sqrt', 'cbrt', 'abs', 'sign'] as const).map(
    (name) => [name, Math[name]] as const,
  ),
  ...(['log', 'log2', 'log10', 'log1p', 'floor', 'ceil', 'round'] as const).map((name) => [name, Math[name]] as const),
  ...(['asin', 'acos', 'atan', 'asinh', 'acosh', 'atanh'] as const).flatMap((name) => [
    [name, Math[name]] as const,
    [`arc${name.slice(1)}`, Math[name]] as const,
  ]),
  ['ln', Math.log],
  ['sec', (x) => 1 / Math.cos(x)],
  ['csc', (x) => 1 / Math.sin(x)],
  ['cot', (x) => 1 / Math.tan(x)],
  ['sech', (x) => 1 / Math.cosh(x)],
]);
const power = (x: number, y: number): number => (y === 2 ? x * x : x ** y);
const TWO_ARGUMENTS = new Map([
  ['atan2', Math.atan2],
  ['pow', power],
]);
const MANY_ARGUMENTS = new Map<string, (x: number, y: number) => number>([
  ['min', Math.min],
  ['max', Math.max],
  ['hypot', Math.hypot],
]);
const FUNCTIONS = [...ONE_ARGUMENT.keys(), ...TWO_ARGUMENTS.keys(), ...MANY_ARGUMENTS.keys()];
const CONSTANTS = new Map([
  ['pi', Math.PI],
  ['e', Math.E],
]);
const OPERATORS = new Map<string, (a: Compiled, b: Compiled) => Compiled>([
  ['+', (a, b) => (slots) => a(slots) + b(slots)],
  ['-', (a, b) => (slots) => a(slots) - b(slots)],
  ['*', (a, b) => (slots) => a(slots) * b(slots)],
  ['/', (a, b) => (slots) => a(slots) / b(slots)],
  ['**', (a, b) => (slots) => power(a(slots), b(slots))],
  ['<', (a, b) => (slots) => Number(a(slots) < b(slots))],
  ['>', (a, b) => (slots) => Number(a(slots) > b(slots))],
  ['<=', (a, b) => (slots) => Number(a(slots) <= b(slots))],
  ['>=', (a, b) => (slots) => Number(a(slots) >= b(slots))],
]);
const SYMBOLS: Record<string, string> = {
  θ: 'theta',
  ϑ: 'theta',
  φ: 'phi',
  ϕ: 'phi',
  π: 'pi',
  '−': '-',
  '·': '*',
  '×': '*',
  '²': '**2',
  '³': '**3',
  '^': '**',
};
/** jsep forgets brackets, and with them the difference between -x^2 and (-x)^2. So they become calls of this name. */
const GROUP = '$';
const LONGEST = 20_000;

function normalise(text: string): string {
  return text
    .replace(/./gs, (symbol) => SYMBOLS[symbol] ?? symbol.replace(/\s/, ' '))
    .replace(/\bMath\./g, '')
    .replace(/(?<![\w.])(\d+\.?\d*|\.\d+)d([+-]?\d)/gi, '$1e$2')
    .replace(/(^|[-+*/(,<>=?:])(?= *\()/g, (before) => before + GROUP);
}

/** Turns a syntax tree into closures. Only what is listed above can be reached, so no text is ever run as code. */
function compile(tree: jsep.Expression, names: readonly string[], fail: (reason: string) => never): Compiled {
  const visit = (child: jsep.Expression): Compiled => compile(child, names, fail);
  const node = tree as jsep.CoreExpression;
  switch (node.type) {
    case 'Literal': {
      const { value } = node;
      return typeof value === 'number' ? () => value : fail(`${node.raw} is not a number.`);
    }
    case 'Identifier': {
      const slot = names.includes(node.name) ? names.indexOf(node.name) : names.indexOf(node.name.toLowerCase());
      if (slot >= 0) return (slots) => slots[slot];
      const value = CONSTANTS.get(node.name.toLowerCase());
      if (value !== undefined) return () => value;
      const known = [...names, ...CONSTANTS.keys()];
      return fail(`${quote(node.name)} is unknown.${suggest(node.name, known)} It may use ${known.join(', ')}.`);
    }
    case 'UnaryExpression': {
      const argument = visit(node.argument);
      if (node.operator === '-') return (slots) => -argument(slots);
      return node.operator === '+' ? argument : fail(`the operator ${node.operator} is unknown.`);
    }
    case 'BinaryExpression': {
      const left = node.left as jsep.CoreExpression;
      if (node.operator === '**' && left.type === 'UnaryExpression')
        return visit({ ...left, argument: { ...node, left: left.argument } });
      const combine = OPERATORS.get(node.operator) ?? fail(`the operator ${node.operator} is unknown. Use + - * / ^.`);
      return combine(visit(left), visit(node.right));
    }
    case 'ConditionalExpression': {
      const [test, yes, no] = [node.test, node.consequent, node.alternate].map(visit);
      return (slots) => {
        const holds = test(slots);
        return Number.isNaN(holds) ? NaN : holds ? yes(slots) : no(slots);
      };
    }
    case 'CallExpression':
      if (node.callee.type !== 'Identifier')
        return fail('only a function such as cos can be called. Write products with *.');
      return compileCall((node.callee as jsep.Identifier).name, node.arguments.map(visit), fail);
    case 'Compound':
      return fail('it must be one expression. Write products with * and decimals with a point.');
    default:
      return fail('it may hold only numbers, names, + - * / ^, round brackets and functions such as cos(x).');
  }
}

function compileCall(written: string, values: readonly Compiled[], fail: (reason: string) => never): Compiled {
  const name = written.toLowerCase();
  const [first] = values;
  if (name === GROUP)
    return values.length === 1 ? first : fail('brackets must hold one expression. Write decimals with a point.');
  const single = ONE_ARGUMENT.get(name);
  if (single) return values.length === 1 ? (slots) => single(first(slots)) : fail(`${name} takes one argument.`);
  const pair = TWO_ARGUMENTS.get(name) ?? MANY_ARGUMENTS.get(name);
  if (!pair)
    return fail(`the function ${quote(written)} is unknown.${suggest(name, FUNCTIONS)} Write products with *.`);
  if (values.length < 2 || (values.length > 2 && TWO_ARGUMENTS.has(name))) {
    return fail(`${name} takes two ${TWO_ARGUMENTS.has(name) ? '' : 'or more '}arguments.`);
  }
  return values.reduce((a, b) => (slots) => pair(a(slots), b(slots)));
}

/** Compiles a formula in the given names. `where` opens every message. */
export function compileFormula(text: string, names: readonly string[], where: string): Compiled {
  const fail = (reason: string): never => {
    throw new InputError(`${where}: cannot read the formula ${quote(text)}: ${reason}`);
  };
  if (text.length > LONGEST) fail(`it is longer than ${LONGEST} characters. Write the shape as a module.`);
  // jsep would take the space in f(a b) for a comma.
  if (/[\w.)]\s+[\w.]|\)[\w.]/.test(text)) fail('two terms have no operator between them. Write products with *.');
  try {
    return compile(jsep(normalise(text)), names, fail);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof RangeError) return fail('it is nested too deeply. Name its parts under "parameters".');
    const { description = 'it is not an expression' } = error as { description?: string };
    return fail(`${description}. Check its brackets, and write products with *.`);
  }
}
