import type { InputError } from '../../../core/errors.ts';
import { quote } from '../../../core/text/quote.ts';
import { lineError } from '../../text/file.ts';
import { parseLocalNumber } from '../../text/number.ts';
import { LIMITS } from './limits.ts';
import { CUT_OFF, Records, type Scalar } from './records.ts';

/** One record a line. Blank lines and comments are passed over. */
export class TextRecords extends Records {
  /** The words of the current line, and how many of them have been read. */
  words: string[] = [];
  used = 0;
  line = 0;
  /** The current line as it is written. */
  raw = '';
  /** When set, a record may go on over several lines and the next may start on the same line. */
  flowing = false;
  private offset = 0;
  private what = 'the header';

  constructor(
    private readonly text: string,
    private readonly file: string,
  ) {
    super();
  }

  /** Moves to the next line that holds anything; false at the end of the file. */
  next(): boolean {
    for (let line = this.line + 1; this.offset < this.text.length; line++) {
      const stop = this.text.indexOf('\n', this.offset);
      const raw = this.text.slice(this.offset, stop < 0 ? undefined : stop);
      this.offset += raw.length + 1;
      const content = raw.replace(/(?:^|\s)(?:\/\/|[%!]).*|(?<!\d\.)#.*/, '').trim();
      if (!content) continue;
      [this.words, this.used, this.line, this.raw] = [content.split(/\s+/, LIMITS.indices + 1), 0, line, raw];
      this.limit(this.words.length, 'indices');
      return true;
    }
    [this.words, this.used] = [[], 0];
    return false;
  }

  textLine(): string | undefined {
    if (this.flowing && this.left > 0) return this.words.splice(0).slice(this.used).join(' ');
    if (!this.next()) return undefined;
    this.words = [];
    return this.raw.trim();
  }

  /** The line's first word in lower case, which counts as read. */
  keyword(): string {
    this.used = 1;
    return this.words[0].toLowerCase();
  }

  get left(): number {
    return this.words.length - this.used;
  }

  begin(what: string): void {
    this.what = what;
    if (this.flowing && this.left > 0) return;
    if (!this.next()) throw this.error(`the file ends where ${what} should follow. ${CUT_OFF}`);
  }

  end(): void {
    if (this.flowing || this.left === 0) return;
    throw this.error(
      `${quote(this.words.join(' '))} has too many values for ${this.what}. Check the counts in the header.`,
    );
  }

  word(): string {
    if (this.flowing) this.begin(this.what);
    if (this.left > 0) return this.words[this.used++];
    throw this.error(
      `${quote(this.words.join(' '))} has too few values for ${this.what}. The file is cut off or damaged; export it again.`,
    );
  }

  skip(): void {
    this.word();
  }

  number(): number {
    const word = this.word();
    const value = parseLocalNumber(word);
    if (value !== undefined) return value;
    throw this.error(
      `expected a finite number in ${this.what} but found ${quote(word)}. Mend the line or export the mesh again.`,
    );
  }

  /** Names what the rest of the current line holds, for messages. */
  reading(what: string): this {
    this.what = what;
    return this;
  }

  error(message: string): InputError {
    return lineError(this.file, Math.max(1, this.line), message);
  }

  protected holds(count: number, values: readonly Scalar[]): boolean {
    return count * Math.max(1, values.length) <= this.left + Math.max(0, this.text.length - this.offset + 1) / 2;
  }
}
