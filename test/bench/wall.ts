import { built, command, median } from './measure.ts';

export const about =
  'Sources on the wall, in wall time on every core. A further source is the median over nine random points, once the ' +
  'factors exist: at the one resolution that meets 1e-8 there, and with all the resolutions that prove it.';

async function furtherSources() {
  const [{ loadDomain }, { Solver }, { regularAt, regularOn }, { singularityAt }, { createRandom }] = await Promise.all(
    [
      'geometries/index',
      'core/solver/solver',
      'core/green/surface/regular',
      'core/green/surface/source',
      'core/random',
    ].map(built),
  );
  const [domain, random] = [await loadDomain('ellipsoid'), createRandom('bench')];
  const solver = new Solver(domain, 'interior', 1e-8, {}, 'surface');
  const points = Array.from({ length: 9 }, () => domain.sampleWall(random));
  for (const point of points) await regularAt(solver, point);
  const [single, verified] = [[], []];
  for (const point of points) {
    let began = performance.now();
    const { value } = await regularAt(solver, point);
    verified.push((performance.now() - began) / 1e3);
    for (const resolution of solver.resolutions.sequence([])) {
      began = performance.now();
      const error = (await regularOn(solver, resolution, singularityAt(domain, 'interior', point), 'none')) - value;
      if (Math.abs(error) > 1e-8 / domain.length) continue;
      single.push((performance.now() - began) / 1e3);
      break;
    }
  }
  await solver.close();
  const measured = `${median(single).toFixed(2)} s; ${median(verified).toFixed(2)} s with its error estimate`;
  return { work: 'a further source, ellipsoid, 1e-8', measured, target: '0.3 s' };
}

function timed(words, describe, target) {
  const { result, cost } = command(words);
  return { work: `\`${words}\``, measured: `${cost}; ${describe(result)}`, target };
}

const off =
  (exact) =>
  ({ regular, errorEstimate }) =>
    `error ${Math.abs(regular - exact).toExponential(0)}, estimate ${errorEstimate.toExponential(0)}`;
const at = ({ value, point }) => `${value.toFixed(6)} at (${point.map((x) => Number(x.toFixed(3))).join(', ')})`;
const extremes = ({ min, max, samples, errorEstimate }) =>
  `${samples} sources, estimate ${errorEstimate.toExponential(0)}, min ${at(min)}, max ${at(max)}`;
const FOUR_PI = 4 * Math.PI;

export default async () => [
  timed(
    'green --domain ellipsoid:1,1,1 --on-surface --source 0.6,0,0.8 --tol 1e-10',
    off((Math.LN2 - 1.8) / FOUR_PI),
    'error 1e-9',
  ),
  timed(
    'green --domain ellipsoid:1,1,1 --on-surface --source 0.6,0,0.8 --tol 1e-10 --side exterior',
    off(-Math.LN2 / FOUR_PI),
    'error 1e-9',
  ),
  timed(
    'green --domain teardrop:-0.6 --on-surface --source 0,0,1 --side exterior',
    off((-0.4 - 0.6 * Math.LN2) / FOUR_PI),
    'error 1e-8',
  ),
  await furtherSources(),
  ...[`ellipsoid:1,1,${Math.SQRT2}`, 'bloodcell', 'blob'].flatMap((name) =>
    ['interior', 'exterior'].map((side) =>
      timed(`map --domain ${name} --side ${side}`, extremes, name === 'blob' ? '2 minutes' : undefined),
    ),
  ),
  timed(
    'optimize --domain ellipsoid --objective escape --radius 0.01 --traps 6 --tol 1e-7',
    ({ energy }) => `p = ${energy.toFixed(7)}`,
    '60 s',
  ),
];
