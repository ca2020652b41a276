import { InputError } from '../../core/errors.ts';
import { quote } from '../../core/text/quote.ts';

/** The names that a formula reads as numbers: neither functions nor the letter of an exponent. */
export const namesIn = (formula: string): string[] => formula.match(/(?<![\w.])[a-z_]\w*\b(?!\s*\()/gi) ?? [];

/** Values that the caller gives to names in a domain. A name that nothing reads is refused: it would vary nothing. */
export class Parameters {
  private readonly used = new Set<string>();

  constructor(readonly values: Readonly<Record<string, number>> = {}) {
    for (const [name, value] of Object.entries(values)) {
      if (!Number.isFinite(value))
        throw new InputError(`The parameter ${quote(name)} is ${value}. Give a finite number.`);
    }
  }

  use(name: string): void {
    this.used.add(name);
  }

  /** The values over some defaults, for a user's function to read. */
  watched(defaults: Record<string, unknown> = {}): Record<string, unknown> {
    const all = { ...defaults };
    for (const [name, value] of Object.entries(this.values))
      Object.defineProperty(all, name, { enumerable: true, get: () => (this.use(name), value) });
    return all;
  }

  refuseUnused(domain: string, cure: (name: string) => string): void {
    const unused = Object.keys(this.values).find((name) => !this.used.has(name));
    if (unused !== undefined) throw new InputError(`${domain} does not use the name ${quote(unused)}. ${cure(unused)}`);
  }
}
