import type { LogRecord } from '../../api/records.ts';
import { readEvents, type RunFolder } from '../../store/folder.ts';
import { PROGRAM_VERSION } from '../../store/version.ts';
import type { Context } from '../context.ts';

/** A run's log and clocks, which go on from where the last sitting left them. Without a folder it keeps nothing. */
export class Journal {
  readonly context: Context;
  readonly folder?: RunFolder;
  /** This sitting has saved no work and no result. */
  isEmpty = true;
  private earlierSeconds = 0;
  private earlierSearch = 0;
  private searchBegan?: number;

  constructor(context: Context, folder?: RunFolder) {
    this.context = context;
    this.folder = folder;
    for (const event of folder ? readEvents(folder.directory) : []) {
      this.earlierSeconds = Math.max(this.earlierSeconds, event.seconds);
      if (event.type === 'work') this.earlierSearch = Math.max(this.earlierSearch, event.searchSeconds);
    }
  }

  get seconds(): number {
    return Math.round(1000 * (this.earlierSeconds + this.context.seconds())) / 1000;
  }

  /** What counts against the time limit: from the end of the set-up, in each sitting. */
  get searchSeconds(): number {
    const now = this.context.seconds();
    return Math.round(1000 * (this.earlierSearch + now - (this.searchBegan ?? now))) / 1000;
  }

  *finished(): Generator<LogRecord> {
    for (const event of this.folder ? readEvents(this.folder.directory) : []) {
      if (event.type === 'work') yield event.record;
    }
  }

  begin(): void {
    if (!this.folder) return;
    this.folder.mend();
    const time = new Date().toISOString();
    this.folder.append({ type: 'begin', seconds: this.seconds, time, programVersion: PROGRAM_VERSION });
    this.context.emit({ type: 'folder', directory: this.folder.directory });
  }

  searching(): void {
    this.searchBegan ??= this.context.seconds();
  }

  keep(record: LogRecord): void {
    this.searching();
    this.folder?.append({ type: 'work', seconds: this.seconds, searchSeconds: this.searchSeconds, record });
    this.isEmpty = false;
  }

  end(status: string, message?: string): void {
    this.folder?.append({ type: 'end', seconds: this.seconds, status, message });
  }

  /** Gives a result the whole run's time and its folder. */
  stamp<Result>(result: Result): Result {
    return { ...result, seconds: this.seconds, ...(this.folder && { directory: this.folder.directory }) };
  }
}
