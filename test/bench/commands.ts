import { command } from './measure.ts';

export const about =
  'Whole commands with `--no-cache`, report included: wall time and peak memory of the median of three runs.';

/** An ellipsoid that is bent and dented until no symmetry is left. */
const LOPSIDED = {
  kind: 'radial',
  radius:
    '1 + 0.2*cos(theta)^2 + 0.15*sin(theta)^2*cos(2*phi + 0.4) + 0.12*sin(theta)^3*sin(3*phi) + 0.15*sin(2*theta)*cos(phi)',
};

function row(words, target, files) {
  const { cost } = [0, 1, 2].map(() => command(words, files)).sort((a, b) => a.seconds - b.seconds)[1];
  return { work: `\`${words}\``, measured: cost, target };
}

export default async () => [
  row('--help', '0.2 s'),
  row('optimize --domain ellipsoid --traps 7'),
  row('optimize --domain ellipsoid --traps 12', '3 s, 1.5 GB'),
  row('optimize --domain torus --traps 12', '6 s, 1.5 GB'),
  row('study --domain ellipsoid --traps 1..12', '10 s'),
  row('study --domain torus --traps 1..12', '15 s'),
  row('optimize --domain lopsided.json --traps 12', '30 s, 2 GB', { 'lopsided.json': JSON.stringify(LOPSIDED) }),
];
