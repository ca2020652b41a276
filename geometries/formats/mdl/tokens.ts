import { InputError } from '../../../core/errors.ts';
import type { Vec3 } from '../../../core/geometry/vector.ts';
import { compileFormula } from '../../../core/text/formula.ts';
import { quote } from '../../../core/text/quote.ts';
import { lineError } from '../../text/file.ts';
import { type Limit, LIMITS, pastLimit } from '../records/limits.ts';
import { CUT_OFF } from '../records/records.ts';

const TOKEN = /\/[/*]|"[^"\n]*"|[A-Za-z_]\w*|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|\S/g;
const COMMENT_MARK = /\/\*|\*\//g;
const OPERATORS = new Set('+-*/^');

/** The words, numbers and signs of MCell's model description language, with its numerical variables. */
export class Tokens {
  /** The token that is read next; empty at the end of the file. */
  ahead = '';
  private offset = 0;
  private readonly variables = new Map<string, number>();

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    this.advance();
  }

  take(): string {
    const token = this.ahead;
    if (!token) throw this.error(`the file ends inside a statement. ${CUT_OFF}`);
    this.advance();
    return token;
  }

  /** Takes the next token if it is this one. */
  accept(token: string): boolean {
    return this.ahead === token && Boolean(this.take());
  }

  expect(token: string): void {
    if (this.ahead && this.ahead !== token)
      throw this.error(`expected ${quote(token)} but found ${quote(this.ahead)}. Mend it or export the model again.`);
    this.take();
  }

  /** Passes over the rest of a block whose opening brace has been taken. */
  skipBlock(): void {
    for (let depth = 1; depth > 0;) {
      const token = this.take();
      depth += Number(token === '{') - Number(token === '}');
    }
  }

  /** A number, or a formula in the variables that are set above it. */
  number(): number {
    const terms = this.formula();
    const value = this.evaluate(terms);
    if (Number.isFinite(value)) return value;
    throw this.error(
      `${quote(terms.join('') || this.ahead)} is not a finite number, nor a formula in variables that this file sets. Write the number out.`,
    );
  }

  /** Reads what follows `name =`. A variable that holds no number is forgotten, and refused only if the geometry uses it. */
  assign(name: string): void {
    this.variables.set(name, this.evaluate(this.formula()));
  }

  /** Calls `read` on each item of a list in square brackets. */
  list<T>(read: () => T): T[] {
    const items: T[] = [];
    this.expect('[');
    do items.push(read());
    while (this.accept(','));
    this.expect(']');
    return items;
  }

  vector(): Vec3 {
    const values = this.list(() => this.number());
    if (values.length === 3) return [values[0], values[1], values[2]];
    throw this.error(`a vector has ${values.length} numbers and needs three. Mend it or export the model again.`);
  }

  limit(count: number, limit: Limit): void {
    if (count > LIMITS[limit]) throw this.error(pastLimit(limit));
  }

  error(message: string): InputError {
    let line = 1;
    const stop = Math.min(this.offset, this.text.length - 1);
    for (let at = this.text.indexOf('\n'); at >= 0 && at < stop; at = this.text.indexOf('\n', at + 1)) line++;
    return lineError(this.file, line, message);
  }

  /** Statements have no separator, so a formula ends where an operand is followed by no operator. */
  private formula(): string[] {
    const terms: string[] = [];
    for (let [depth, wantsOperand] = [0, true]; ;) {
      const token = this.ahead;
      if (token === '(') [depth, wantsOperand] = [depth + 1, true];
      else if (token === ')' && depth > 0) [depth, wantsOperand] = [depth - 1, false];
      else if (OPERATORS.has(token) || (token === ',' && depth > 0)) wantsOperand = true;
      else if (wantsOperand && /^[\w.]/.test(token)) wantsOperand = false;
      else return terms;
      terms.push(this.take());
    }
  }

  private evaluate(terms: readonly string[]): number {
    const plain = terms.length > 0 && !/^0[box]/i.test(terms.join('')) ? Number(terms.join('')) : NaN;
    if (!Number.isNaN(plain)) return plain;
    const names = [...new Set(terms.filter((term) => this.variables.has(term)))];
    const isUnset = (term: string, k: number): boolean =>
      /^[A-Za-z_]/.test(term) && !this.variables.has(term) && term !== 'PI' && terms[k + 1] !== '(';
    if (terms.some(isUnset)) return NaN;
    const formula = terms.map((term) => (this.variables.has(term) ? `v${names.indexOf(term)}` : term)).join('');
    try {
      const compiled = compileFormula(
        formula,
        names.map((_, k) => `v${k}`),
        this.file,
      );
      return compiled(Float64Array.from(names, (name) => this.variables.get(name)!));
    } catch (error) {
      if (error instanceof InputError) return NaN;
      throw error;
    }
  }

  private advance(): void {
    for (;;) {
      TOKEN.lastIndex = this.offset;
      this.ahead = TOKEN.exec(this.text)?.[0] ?? '';
      this.offset = this.ahead ? TOKEN.lastIndex : this.text.length;
      if (this.ahead === '//') this.offset = this.text.indexOf('\n', this.offset) + 1 || this.text.length;
      else if (this.ahead === '/*') this.skipComment();
      else return;
    }
  }

  /** Comments nest. */
  private skipComment(): void {
    COMMENT_MARK.lastIndex = this.offset;
    for (let depth = 1; depth > 0;) {
      const mark = COMMENT_MARK.exec(this.text);
      if (!mark) throw this.error(`a comment is never closed. ${CUT_OFF}`);
      depth += mark[0] === '/*' ? 1 : -1;
    }
    this.offset = COMMENT_MARK.lastIndex;
  }
}
