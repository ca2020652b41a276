import { built } from './measure.ts';

export const about =
  "The paper's convergence study: the error of R(y; y) at a generic point of the spheroid (1, 1, √2), as the panels " +
  'shrink, against a solve at 1e-11. Each entry is "with Duffy patches / without", where the source just lies in a panel.';

const SIZES = [1.5, 0.8, 0.55];

export default async () => {
  const [{ loadDomain }, { Solver }, { shapeTiles, splitBySize }, { regularAt, regularOn }] = await Promise.all(
    ['geometries/index', 'core/solver/solver', 'core/solver/tiling', 'core/wall-source/regular'].map(built),
  );
  const domain = await loadDomain(`ellipsoid:1,1,${Math.SQRT2}`);
  const rows = [];
  for (const side of ['interior', 'exterior']) {
    const solver = new Solver(domain, side, 1e-11, {}, 'surface');
    const { singularity, value, error } = await regularAt(solver, [0.61, 0.29, 1.04]);
    for (const order of [4, 6, 8]) {
      const entries = [];
      for (const size of SIZES) {
        const tiles = shapeTiles(domain).flatMap((tile) => splitBySize(tile, size));
        const rung = { ...solver.ladder.rungAt([], order), key: `${order} ${size}`, tiles };
        const errors = [
          await regularOn(solver, rung, singularity, 'duffy'),
          await regularOn(solver, rung, singularity, 'none'),
        ];
        entries.push(`${size}: ${errors.map((regular) => Math.abs(regular - value).toExponential(0)).join(' / ')}`);
      }
      rows.push({
        work: `${side}, order ${order} (reference ± ${error.toExponential(0)})`,
        measured: `panel size ${entries.join('; ')}`,
      });
    }
    await solver.close();
  }
  return rows;
};
