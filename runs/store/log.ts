import { closeSync, fstatSync, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { LogRecord } from '../api/records.ts';
import { errorCode, whenReleased, writing } from './disk.ts';

/** A line of events.jsonl. `seconds` and `searchSeconds` run on through the sittings of a run. */
export type LogEvent = { readonly seconds: number } & (
  | { readonly type: 'begin'; readonly time: string; readonly programVersion: string }
  | { readonly type: 'work'; readonly searchSeconds: number; readonly record: LogRecord }
  | { readonly type: 'end'; readonly status: string; readonly message?: string }
);

const NEWLINE = 10;
const CHUNK = 1 << 16;
/** Each line ends in the CRC-32 of all that comes before this field. */
const CHECK = ',"crc":';

function parseLine(line: string): LogEvent | undefined {
  const at = line.lastIndexOf(CHECK);
  const intact = at > 0 && line.slice(at).trimEnd() === `${CHECK}${crc32(line.slice(0, at))}}`;
  return intact ? (JSON.parse(`${line.slice(0, at)}}`) as LogEvent) : undefined;
}

/** The log's intact events, read a piece at a time. Work on a torn or damaged line is simply done again. */
export function* readLog(path: string): Generator<LogEvent> {
  let file: number;
  try {
    file = openSync(path, 'r');
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return;
    throw error;
  }
  try {
    const chunk = Buffer.alloc(CHUNK);
    let rest = Buffer.alloc(0);
    for (let size; (size = readSync(file, chunk)) > 0;) {
      rest = Buffer.concat([rest, chunk.subarray(0, size)]);
      for (let end; (end = rest.indexOf(NEWLINE)) >= 0; rest = rest.subarray(end + 1)) {
        const event = parseLine(rest.toString('utf8', 0, end));
        if (event) yield event;
      }
    }
  } finally {
    closeSync(file);
  }
}

/** The length of the file up to its last line break. */
function wholeLines(file: number): number {
  const chunk = Buffer.alloc(CHUNK);
  for (let end = fstatSync(file).size; end > 0; end -= CHUNK) {
    const start = Math.max(0, end - CHUNK);
    const last = chunk.subarray(0, readSync(file, chunk, 0, end - start, start)).lastIndexOf(NEWLINE);
    if (last >= 0) return start + last + 1;
  }
  return 0;
}

/** Creates the log if need be, and cuts off a torn last line so that the next event starts on a line of its own. */
export function mendLog(path: string): void {
  writing(path, () => {
    writeFileSync(path, '', { flag: 'a' });
    const file = openSync(path, 'r+');
    try {
      const length = wholeLines(file);
      if (length < fstatSync(file).size) ftruncateSync(file, length);
    } finally {
      closeSync(file);
    }
  });
}

/** Unbuffered, so a kill loses no finished work. Closing the file each time also shows it to other NFS clients. */
export function appendLog(path: string, event: LogEvent): void {
  const text = JSON.stringify(event).slice(0, -1);
  const line = `${text}${CHECK}${crc32(text)}}\n`;
  writing(path, () => whenReleased(() => writeFileSync(path, line, { flag: 'a' })));
}
