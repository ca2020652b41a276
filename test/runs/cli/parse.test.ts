import { expect, test } from 'vitest';
import { COMMANDS } from '../../../runs/cli/flags.ts';
import { parseCommandLine } from '../../../runs/cli/parse.ts';
import { alike, printable, withinError } from '../../../runs/cli/text.ts';

const parse = (line: string) =>
  parseCommandLine(line.match(/"[^"]*"|\S+/g)?.map((word) => word.replaceAll('"', '')) ?? []);

test.each([
  ['green --source -0.25,1/3,-.1 --on-surface', { source: [-0.25, 1 / 3, -0.1], onSurface: true }],
  ['green --source=-1e-9,0,0 --tol 1e-10', { source: [-1e-9, 0, 0], tolerance: 1e-10 }],
  ['optimize --domain teardrop:-0.8 --seed -3 --no-cache', { domain: 'teardrop:-0.8', seed: -3, cache: false }],
  ['optimize --out 007 --time-limit 1/2 --max-memory 1.5', { out: '007', timeLimit: 0.5, maxMemory: 1.5 }],
  [
    'study --traps 1..12 --slurm 4 -- -p long --mem=2G',
    { traps: '1..12', slurm: 4, sbatch: ['-p', 'long', '--mem=2G'] },
  ],
  ['energy --radius column --reactivity 5,inf', { radius: ['column'], reactivity: [5, Infinity] }],
  ['optimize --within -z>0 --out help', { within: '-z>0', out: 'help' }],
  ['compare --optimizer a.js,basin-hopping', { optimizers: ['a.js', 'basin-hopping'] }],
])('%s', (line, options) => {
  expect(parse(line)).toEqual({ command: line.split(' ')[0], folders: [], options, json: false });
});

test('folders stay text, wherever the switches stand', () => {
  expect(parse('merge --json 01 1e3 help.1')).toMatchObject({ folders: ['01', '1e3', 'help.1'], json: true });
});

test.each([
  ['optimise', /Did you mean "optimize"\?/],
  ['--json', /No command/],
  ['optimize --trap 3', /no option --trap\. Did you mean "traps"\?/],
  ['inspect --traps 3', /inspect has no option --traps/],
  ['optimize --traps 3 --traps 4', /--traps is given 2 times/],
  ['optimize --seed 1 --seed 1', /--seed is given 2 times/],
  ['optimize --traps --domain sphere', /--traps needs a value/],
  ['optimize --traps three', /--traps must be a number/],
  ['optimize --radius 0.1,,0.2', /--radius must be numbers/],
  ['optimize --tol 1/0', /--tol must be a number/],
  ['optimize --no-cache=maybe', /--no-cache takes no value/],
  ['green --source 0, 0, 0', /--source must be numbers/],
  ['optimize sphere', /did not expect "sphere"/],
  ['optimize -- --mem=2G', /need --slurm/],
  ['optimize --constructor', /optimize has no option --constructor/],
  ['resume a --__proto__=1', /no option --__proto__\./],
  ['--toString', /no option --toString/],
  ['resume', /needs a run's folder/],
  ['resume a b', /takes one folder/],
])('refuses %s', (line, message) => {
  expect(() => parse(line)).toThrow(message);
});

test('a value may look like a flag', () => {
  expect(parse('report run --view -x')).toMatchObject({ folders: ['run'], options: { view: '-x' } });
});

test.each(['resume help', 'help resume', 'resume help --workers 2', 'resume help run'])('%s gives help', (line) => {
  expect(parse(line)).toMatch(/^narrowcap resume DIR/);
});

test.each(Object.entries(COMMANDS))('the help of %s shows examples that parse', (name, { examples }) => {
  expect(parse(`${name} --help`)).toContain(`narrowcap ${name} ${examples[0]}`);
  for (const example of examples) expect(parse(`${name} ${example}`)).toMatchObject({ command: name });
});

test.each([
  [-1.807440284508365, 3e-9, '-1.8074402845'],
  [-1.807440284508365, 0, '-1.8074402845'],
  [-0.53628123, 4e-4, '-0.536281'],
  [-19594503.357680276, 0.05, '-1.9594503358e+7'],
  [-1.95945033576e-7, 2e-11, '-1.959450e-7'],
  [40.159824, Infinity, '40.16'],
])('%d with an error of %d prints as %s', (value, error, text) => {
  expect(withinError(value, error)).toBe(text);
});

test('coordinates share one scale, and noise has no sign', () => {
  expect([2.5e-8, -1e-20].map(alike([[2.5e-8, 0, 0]]))).toEqual(['2.50000000e-8', '0.00000000e-8']);
});

test("a user's text cannot steer the terminal", () => {
  expect(printable('a\u001b[2Jb\nc')).toBe('a\uFFFD[2Jb\nc');
});
