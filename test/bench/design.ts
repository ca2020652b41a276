import { command } from './measure.ts';

export const about =
  'Searches under constraints, or for the time, against the plain search: whole commands with `--no-cache`, in CPU seconds.';

const FILES = { 'fixed.csv': '0.3,0.2,0.1\n-0.7,0,0\n', 'pore.csv': '0,0,1\n' };
const CASES = [
  [
    '--domain ellipsoid --traps 7 --radius 0.02',
    ['--minimize time', '--within z>0.1', '--min-distance 0.8', '--fixed fixed.csv'],
  ],
  ['--domain sphere --traps 20 --radius 0.02', ['--minimize time', '--within z>0', '--min-distance 0.65']],
  [
    '--domain sphere --traps 12 --radius 0.02 --objective escape',
    ['--minimize time', '--within z>0', '--fixed pore.csv'],
  ],
];

export default async () =>
  CASES.flatMap(([plain, options]) => {
    const run = (words) => command(`optimize ${words} --workers 1`, FILES);
    const base = run(plain);
    return options.map((option) => {
      const { cpu, result } = run(`${plain} ${option}`);
      const measured = `${(cpu / base.cpu).toFixed(1)} times (${base.cpu.toFixed(1)} s), ${result.activeConstraints.length} active constraints`;
      return { work: `\`${plain}\` with \`${option}\``, measured, target: '2 times' };
    });
  });
