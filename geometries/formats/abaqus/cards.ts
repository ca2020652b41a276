import type { InputError } from '../../../core/errors.ts';
import { quote } from '../../../core/text/quote.ts';
import { lineError } from '../../text/file.ts';
import { parseNumber } from '../../text/number.ts';
import { type Limit, LIMITS, pastLimit } from '../records/limits.ts';

export interface Keyword {
  /** In capitals and without spaces, as are the keys of its parameters. */
  readonly name: string;
  readonly parameters: ReadonlyMap<string, string>;
}

const FIELD = /(?:"[^"]*"|[^,])+/g;
const unquoted = (text: string): string => text.trim().replaceAll('"', '');
const folded = (text: string): string => text.replace(/\s/g, '').toUpperCase();

/** The keyword lines and data lines of an Abaqus input file. */
export class Cards {
  private offset = 0;
  private line = 0;

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {}

  /** The next keyword, after any data that is left of the last. */
  keyword(): Keyword | undefined {
    let line = this.nextLine(() => true);
    while (line !== undefined && !line.startsWith('*')) line = this.nextLine(() => true);
    if (line === undefined) return undefined;
    // A comma continues the line, but some programs leave one before the data.
    for (let more: string | undefined = line; more?.endsWith(','); line += more ?? '')
      more = this.nextLine((next) => /^[a-z][\w ]*(=|$)/i.test(next));
    const [name = '', ...fields] = line.slice(1).match(FIELD) ?? [];
    const pairs = fields.map((field) => [folded(field.split('=')[0]), unquoted(field.split('=')[1] ?? '')] as const);
    return { name: folded(name), parameters: new Map(pairs) };
  }

  /** The fields of the keyword's next data line. */
  data(): string[] | undefined {
    const fields = this.nextLine((line) => !line.startsWith('*'))
      ?.split(',', LIMITS.elements + 1)
      .map(unquoted);
    this.limit(fields?.length ?? 0, 'elements');
    while (fields?.at(-1) === '') fields.pop();
    return fields;
  }

  /** An empty field is zero. */
  number(field = ''): number {
    const value = field === '' ? 0 : parseNumber(field);
    if (value !== undefined) return value;
    throw this.error(`expected a finite number but found ${quote(field)}. Mend the line or export the mesh again.`);
  }

  label(field = ''): number {
    if (/^\d{1,15}$/.test(field)) return Number(field);
    throw this.error(`expected the number of a node or an element but found ${quote(field)}. Export the mesh again.`);
  }

  limit(count: number, limit: Limit): void {
    if (count > LIMITS[limit]) throw this.error(pastLimit(limit));
  }

  error(message: string): InputError {
    return lineError(this.file, Math.max(1, this.line), message);
  }

  /** Takes the next line that is neither blank nor a comment, if it is wanted. */
  private nextLine(isWanted: (line: string) => boolean): string | undefined {
    while (this.offset < this.text.length) {
      const stop = this.text.indexOf('\n', this.offset) + 1 || this.text.length;
      const line = this.text.slice(this.offset, stop).trim();
      const counts = line !== '' && !line.startsWith('**');
      if (counts && !isWanted(line)) return undefined;
      [this.offset, this.line] = [stop, this.line + 1];
      if (counts) return line;
    }
    return undefined;
  }
}
