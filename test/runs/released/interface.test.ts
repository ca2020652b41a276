import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { flagsOf } from '../../../runs/cli/flags.ts';
import * as library from '../../../runs/index.ts';
import { CALLS, fieldsOf } from './calls.ts';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
/** What commit d3de5cb exported, accepted and answered. */
const released = JSON.parse(read('d3de5cb.json'));

test('every released function, class and type is still exported', () => {
  expect(Object.keys(library)).toEqual(expect.arrayContaining(released.values));
  const lists = [...read('../../../runs/index.ts').matchAll(/\{([^}]*)\}/g)];
  const names = lists.flatMap(([, list]) => list.split(',').map((item) => item.trim().split(/\s+/).at(-1)));
  expect(names).toEqual(expect.arrayContaining(released.types));
});

test.each(Object.entries(released.flags))('%s keeps its flags', (command, flags) => {
  const now = Object.entries(flagsOf(command)).map(([name, { kind, alias }]) => [name, kind, alias].join(' ').trim());
  expect(now).toEqual(expect.arrayContaining(flags));
});

test.each(CALLS.map(([command, options], k) => [command, options, released.fields[k]]))(
  'the result of %s keeps its fields (%#)',
  async (command, options, fields) => {
    const now = fieldsOf(await library[command](options));
    // Warnings come and go with what a release knows.
    expect(fields.filter((field) => !now.includes(field) && !field.startsWith('warnings'))).toEqual([]);
  },
);
