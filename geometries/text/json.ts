import { quote } from '../../core/text/quote.ts';
import { lineError } from './file.ts';
import { parseNumber } from './number.ts';

const SPACE_OR_COMMENT = /\s+|(?:\/\/|#).*|\/\*[^]*?\*\//y;
const TOKEN = /"(?:[^"\\\n]|\\.)*"|[^\s,:[\]{}"/#]+|[^]/y;
const LITERALS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
  // Python writes these. Whoever needs the value refuses them.
  ['NaN', NaN],
  ['Infinity', Infinity],
  ['-Infinity', -Infinity],
]);
const DEEPEST = 100;

/**
 * JSON as people edit it: comments, trailing commas and Fortran's exponents pass, a key given twice does not,
 * and every fault names its line, which `JSON.parse` cannot do.
 */
export function parseJson(text: string, file: string): unknown {
  let start = 0;
  let token = '';

  function advance(): void {
    start += token.length;
    for (SPACE_OR_COMMENT.lastIndex = start; SPACE_OR_COMMENT.test(text);) start = SPACE_OR_COMMENT.lastIndex;
    TOKEN.lastIndex = start;
    token = TOKEN.exec(text)?.[0] ?? '';
  }

  function fail(message: string): never {
    throw lineError(file, (token ? text.slice(0, start) : text.trimEnd()).split('\n').length, message);
  }

  const expected = (what: string): never =>
    fail(
      token
        ? `this is not valid JSON: expected ${what} but found ${quote(token)}.`
        : `the JSON ends where ${what} should follow. The file is cut off; save or copy it again.`,
    );

  function string(what: string): string {
    try {
      if (token.startsWith('"')) return JSON.parse(token.replaceAll('\t', ' ')) as string;
    } catch {
      // An unclosed string or a bad escape, reported below.
    }
    return expected(what);
  }

  function items(close: string, readItem: () => void): void {
    for (advance(); token !== close;) {
      readItem();
      if (token === ',') advance();
      else if (token !== close) expected(`a comma or ${close}`);
    }
  }

  function object(depth: number): Record<string, unknown> {
    const entries = new Map<string, unknown>();
    items('}', () => {
      const key = string('a name in double quotes');
      if (entries.has(key)) fail(`${quote(key)} is given twice. Keep one.`);
      advance();
      if (token !== ':') expected('a colon');
      advance();
      entries.set(key, value(depth + 1));
    });
    return Object.fromEntries(entries);
  }

  function value(depth: number): unknown {
    if (depth > DEEPEST) fail(`the JSON is nested more than ${DEEPEST} deep.`);
    let result: unknown;
    if (token === '{') result = object(depth);
    else if (token === '[') {
      const list: unknown[] = [];
      items(']', () => list.push(value(depth + 1)));
      result = list;
    } else if (LITERALS.has(token)) result = LITERALS.get(token);
    else result = parseNumber(token) ?? string('a finite number, a list or text in double quotes');
    advance();
    return result;
  }

  advance();
  const result = value(0);
  return token ? expected('the end of the file') : result;
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
