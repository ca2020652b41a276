import { built } from './measure.ts';

export const about =
  "The paper's convergence study: the largest error of R(y; y) at three generic points of the spheroid (1, 1, √2), " +
  'against solves at 1e-11. Each entry is "with Duffy patches / without", ' +
  'where the source lies in a panel and its cones are subtracted.';

const SIZES = [0.9, 0.45, 0.23];
const POINTS = [
  [0.61, 0.29, 1.04],
  [0.93, 0.17, 0.43],
  [0.2, 0.37, 1.29],
];

export default async () => {
  const [{ loadDomain }, { Solver }, { shapeTiles, splitBySize }, { regularAt, regularOn }] = await Promise.all(
    ['geometries/index', 'core/solver/solver', 'core/solver/tiling', 'core/green/surface/regular'].map(built),
  );
  const domain = await loadDomain(`ellipsoid:1,1,${Math.SQRT2}`);
  const rows = [];
  for (const side of ['interior', 'exterior']) {
    const solver = new Solver(domain, side, 1e-11, {}, 'surface');
    const references = [];
    for (const point of POINTS) references.push(await regularAt(solver, point));
    const worst = async (resolution, refinement) => {
      let error = 0;
      for (const { singularity, value } of references) {
        error = Math.max(error, Math.abs((await regularOn(solver, resolution, singularity, refinement)) - value));
      }
      return error.toExponential(0);
    };
    for (const order of [4, 6, 8]) {
      const entries = [];
      for (const size of SIZES) {
        const tiles = shapeTiles(domain).flatMap((tile) => splitBySize(tile, size));
        const resolution = { ...solver.resolutions.at([], order), key: `${order} ${size}`, tiles };
        entries.push(`${size}: ${await worst(resolution, 'duffy')} / ${await worst(resolution, 'none')}`);
      }
      rows.push({ work: `${side}, order ${order}`, measured: `panel size ${entries.join('; ')}` });
    }
    await solver.close();
  }
  return rows;
};
