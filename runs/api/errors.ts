import { InputError } from '../../core/errors.ts';
import type { RunResult } from './results.ts';

/** A fault in one option. The command line shows the flag in place of the option's name. */
export class OptionError extends InputError {
  readonly option: string;
  readonly complaint: string;

  constructor(option: string, complaint: string) {
    super(`${option} ${complaint}`);
    this.option = option;
    this.complaint = complaint;
  }
}

/** A run was stopped through its `signal`. If it has a folder, `resume` finishes it. */
export class Interrupted extends Error {
  override readonly name: string = 'Interrupted';
  /** The best so far, if there was any. */
  readonly result?: RunResult;
  readonly directory?: string;

  constructor(result: RunResult | undefined, directory: string | undefined, cause: unknown) {
    super('The run was interrupted.', { cause });
    this.result = result;
    this.directory = directory;
  }
}
