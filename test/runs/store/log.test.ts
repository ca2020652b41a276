import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { appendLog, mendLog, readLog, type LogEvent } from '../../../runs/store/log.ts';
import { scratch } from '../command.ts';

const work = (id: string, more = {}): LogEvent => ({
  type: 'work',
  seconds: 1,
  searchSeconds: 1,
  record: { id, ...more },
});

function logOf(events: LogEvent[]) {
  const path = join(scratch(), 'events.jsonl');
  for (const event of events) appendLog(path, event);
  return path;
}

test('a log cut at any byte keeps its whole lines and takes further events', () => {
  const events = [work('α', { x: [0.1, 1e-300] }), work('b', { crc: 7 })];
  const path = logOf(events);
  const bytes = readFileSync(path);
  for (let length = 0; length <= bytes.length; length++) {
    writeFileSync(path, bytes.subarray(0, length));
    const whole = bytes.subarray(0, length).filter((byte) => byte === 10).length;
    mendLog(path);
    appendLog(path, work('next'));
    expect([...readLog(path)]).toEqual([...events.slice(0, whole), work('next')]);
    for (const line of readFileSync(path, 'utf8').trimEnd().split('\n')) expect(JSON.parse(line).type).toBe('work');
  }
});

test('a line with one digit changed is dropped, although it is still JSON', () => {
  const path = logOf([work('a'), work('b', { energy: -1.25 }), work('c')]);
  writeFileSync(path, readFileSync(path, 'utf8').replace('-1.25', '-7.25'));
  expect([...readLog(path)]).toEqual([work('a'), work('c')]);
});

test('lines and torn tails may be longer than the read buffer', () => {
  const long = work('long', { text: 'π'.repeat(200_000) });
  const path = logOf([long, long]);
  writeFileSync(path, readFileSync(path).subarray(0, -9));
  mendLog(path);
  appendLog(path, work('next'));
  expect([...readLog(path)]).toEqual([long, work('next')]);
});
