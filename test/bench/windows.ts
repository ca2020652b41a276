import { spine, stlText } from '../geometries/spines.ts';
import { command } from './measure.ts';

export const about =
  'Windows on walls with edges, against the same windows on the smooth body or by `solve`; a thin shell; and ' +
  "`inspect`'s forecast over the time of `optimize --traps 4`, on one worker.";

/** The default ellipsoid as 6·cuts² quadrilaterals, each cut in two. */
function ellipsoidMesh(cuts) {
  const lines = [];
  for (let side = 0, first = 1; side < 6; side++) {
    const [axis, up] = [side >> 1, side & 1];
    for (let cell = 0; cell < cuts * cuts; cell++, first += 4) {
      for (const corner of [0, 1, 3, 2]) {
        const steps = [(cell % cuts) + (corner & 1), Math.floor(cell / cuts) + (corner >> 1)];
        const point = [0, 0, 0];
        point[axis] = 2 * up - 1;
        [point[(axis + 2 - up) % 3], point[(axis + 1 + up) % 3]] = steps.map((k) =>
          Math.tan((k / cuts - 0.5) * (Math.PI / 2)),
        );
        lines.push(`v ${point.map((c, k) => (c * [1.5, 1, 2 / 3][k]) / Math.hypot(...point)).join(' ')}`);
      }
      lines.push(`f ${first} ${first + 1} ${first + 2}`, `f ${first} ${first + 2} ${first + 3}`);
    }
  }
  return lines.join('\n');
}

const apart = (found, other) => `${(100 * (found.result.meanTime / other.result.meanTime - 1)).toFixed(2)}%`;

export default async () => {
  const search = 'optimize --objective escape --radius 0.1 --traps 4 --domain';
  const [mesh, smooth] = [
    command(`${search} e.obj`, { 'e.obj': ellipsoidMesh(16) }),
    command(`${search} ellipsoid --tol 1e-4`),
  ];
  const rod = '--domain cylinder:0.5,2 --objective escape --radius 0.05 --points p.csv';
  const [small, full] = ['energy', 'solve'].map((name) =>
    command(`${name} ${rod}`, { 'p.csv': '0.3,0.4,0.7\n0.1,0,2' }),
  );
  const shell = command('optimize --domain shell:0.85 --traps 4 --tol 1e-6');
  const files = { 's.stl': stlText(spine(12)) };
  const [forecast, placed] = ['inspect', 'optimize --traps 4 --workers 1'].map((name) =>
    command(`${name} --domain s.stl`, files),
  );
  return [
    {
      work: '4 best windows, 3,072 triangles',
      measured: `${mesh.cost}; time ${apart(mesh, smooth)} from the smooth body's`,
    },
    { work: '2 windows on a cylinder', measured: `${small.cost}; time ${apart(small, full)} from \`solve\`` },
    { work: '4 traps in `shell:0.85`, 1e-6', measured: shell.cost },
    { work: 'forecast over time, a spine', measured: (forecast.result.cost.seconds / placed.seconds).toFixed(2) },
  ];
};
