import { InputError } from '../../core/errors.ts';
import { quote } from '../../core/text/quote.ts';
import { isRecord } from '../text/json.ts';
import { suggest } from '../../core/text/suggest.ts';
import { type Compiled, compileFormula } from '../../core/text/formula.ts';
import { namesIn, Parameters } from './parameters.ts';

type Numeric<Result> = (...values: number[]) => Result;

/** A value as it appears in a message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (Array.isArray(value))
    return `[${value
      .slice(0, 6)
      .map((item) => (Array.isArray(item) ? '[…]' : show(item)))
      .join(', ')}]`;
  if (value instanceof Promise) return 'a promise';
  return typeof value === 'function' ? 'a function' : isRecord(value) ? 'an object' : String(value);
}

export const showValues = (names: readonly string[], values: readonly number[]): string =>
  names.map((name, k) => `${name} = ${Number(values[k].toPrecision(6))}`).join(', ');

/** A user's function that reports its own failure, with the arguments that caused it. */
export function guarded(where: string, names: readonly string[], evaluate: Numeric<unknown>): Numeric<unknown> {
  return (...values) => {
    try {
      return evaluate(...values);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      throw new InputError(`${where} throws${names.length > 0 ? ` at ${showValues(names, values)}` : ''}: ${reason}`, {
        cause: error,
      });
    }
  };
}

/** A user's function that must give `length` finite numbers. */
export function guardedList(
  where: string,
  names: readonly string[],
  length: number,
  evaluate: Numeric<unknown>,
): Numeric<number[]> {
  const call = guarded(where, names, evaluate);
  return (...values) => {
    const result = call(...values);
    const list: unknown[] = Array.isArray(result) || result instanceof Float64Array ? [...result] : [];
    if (list.length === length && list.every(Number.isFinite)) return list as number[];
    throw new InputError(
      `${where} gives ${show(result)} at ${showValues(names, values)}. It must give ${length} finite numbers everywhere.`,
    );
  };
}

/** The fields of a user's definition, found in any case and checked as they are asked for. */
export class Fields {
  readonly name: string;
  /** What a user's function gets as `this`. */
  private readonly self: Record<string, unknown>;

  constructor(
    private readonly source: Record<string, unknown>,
    file?: string,
    private readonly overrides = new Parameters(),
  ) {
    const own = this.get('parameters');
    const parameters = { value: overrides.watched(isRecord(own) ? own : {}) };
    this.self = Object.keys(overrides.values).length > 0 ? Object.create(source, { parameters }) : source;
    const given = this.get('name');
    this.name = file ?? (typeof given === 'string' && given ? given : 'The domain');
  }

  get(key: string): unknown {
    const written = Object.keys(this.source).find((other) => other.trim().toLowerCase() === key);
    return this.source[written ?? key];
  }

  refuse(key: string, wanted: string): never {
    const value = this.get(key);
    const found = value === undefined ? 'is missing' : `is ${show(value)}`;
    throw new InputError(`${this.name}: "${key}" ${found}. It must be ${wanted}`);
  }

  /** Other fields are the user's own, unless they look like a misspelling, which must not pass unnoticed. */
  refuseMisspelt(known: readonly string[]): void {
    const absent = known.filter((key) => this.get(key) === undefined);
    for (const key of Object.keys(this.source)) {
      const hint = known.includes(key.trim().toLowerCase()) ? '' : suggest(key, absent);
      if (hint) throw new InputError(`${this.name}: the field ${quote(key)} is unknown.${hint}`);
    }
  }

  choice<Choice extends string>(key: string, choices: readonly Choice[]): Choice {
    const value = this.get(key);
    const word = typeof value === 'string' ? value.trim().toLowerCase() : '';
    return (
      choices.find((choice) => choice === word) ??
      this.refuse(key, `one of ${choices.join(', ')}.${suggest(word, choices)}`)
    );
  }

  /** A number, or a formula without variables such as `2*pi`; NaN for anything else. */
  constant(key: string, value: unknown, variables: readonly string[] = []): number {
    if (typeof value === 'string') return this.compiled(key, [value], variables)(...variables.map(() => NaN))[0];
    return typeof value === 'number' ? value : NaN;
  }

  /** A function with one value, which may be NaN or infinite. */
  scalar(key: string, variables: readonly string[]): Numeric<number> {
    const value = this.get(key);
    if (typeof value === 'string' || typeof value === 'number') {
      const evaluate = this.compiled(key, [value], variables);
      return (...values) => evaluate(...values)[0];
    }
    if (typeof value !== 'function') this.refuse(key, `a function or a formula of ${variables.join(', ')}.`);
    const call = guarded(`${this.name}: ${key}`, variables, value.bind(this.self));
    return (...values) => {
      const result = call(...values);
      if (typeof result === 'number') return result;
      throw new InputError(
        `${this.name}: ${key} gives ${show(result)} at ${showValues(variables, values)}. It must return a number.`,
      );
    };
  }

  /** A function with a finite value for each of `parts`. */
  list(key: string, variables: readonly string[], parts: readonly string[]): Numeric<number[]> {
    const value = this.get(key);
    const where = `${this.name}: ${key}`;
    if (typeof value === 'function') return guardedList(where, variables, parts.length, value.bind(this.self));
    const formulas =
      typeof value === 'string' ? splitList(value) : isRecord(value) ? parts.map((part) => value[part]) : value;
    const isFormula = (item: unknown): boolean => typeof item === 'string' || typeof item === 'number';
    if (!Array.isArray(formulas) || formulas.length !== parts.length || !formulas.every(isFormula)) {
      this.refuse(
        key,
        `a function of ${variables.join(', ')} that returns [${parts.join(', ')}], or a list of ${parts.length} formulas.`,
      );
    }
    return guardedList(where, variables, parts.length, this.compiled(key, formulas, variables));
  }

  /** Parameters are formulas too, each in the variables and the parameters before it. */
  private compiled(key: string, formulas: readonly unknown[], variables: readonly string[]): Numeric<number[]> {
    const given = this.get('parameters') ?? {};
    if (!isRecord(given)) this.refuse('parameters', 'an object of named numbers or formulas, such as { "a": 1.5 }.');
    const names = [...variables];
    // The caller's values come first, so that every parameter can use them.
    const parameters = Object.entries({ ...this.overrides.values, ...given, ...this.overrides.values });
    const steps = parameters.map(([name, formula]): Compiled => {
      if (names.includes(name) || !/^[a-z_]\w*$/i.test(name)) {
        throw new InputError(
          `${this.name}: a parameter cannot be called ${quote(name)}. Use letters and digits, and not the name of a variable.`,
        );
      }
      const step = compileFormula(String(formula), [...names], `${this.name}, parameter ${name}`);
      names.push(name);
      return step;
    });
    const results = formulas.map((formula) => compileFormula(String(formula), names, `${this.name}, ${key}`));
    const read = new Set(formulas.flatMap((formula) => namesIn(String(formula))));
    for (const [name, formula] of parameters.reverse()) {
      if (!read.has(name)) continue;
      this.overrides.use(name);
      namesIn(String(formula)).forEach((other) => read.add(other));
    }
    const slots = new Float64Array(names.length);
    return (...values) => {
      for (let k = 0; k < names.length; k++)
        slots[k] = k < variables.length ? values[k] : steps[k - variables.length](slots);
      return results.map((result) => result(slots));
    };
  }
}

/** The formulas in `[a, f(b, c)]`, with or without the square brackets. */
export function splitList(text: string): string[] {
  const items = [''];
  let depth = 0;
  for (const symbol of text.trim().replace(/^\[(.*)\]$/s, '$1')) {
    depth += Number(symbol === '(') - Number(symbol === ')');
    if (symbol === ',' && depth === 0) items.push('');
    else items[items.length - 1] += symbol;
  }
  return items;
}
