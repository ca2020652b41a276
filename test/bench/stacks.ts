import { tiffStack } from '../geometries/stack/write.ts';
import { command } from './measure.ts';

export const about = 'TIFF stacks: loading a large one, and the error that voxels and faces add to an energy.';

/** A wavy cell that fills most of the stack, less its nucleus. */
function cell(x, y, z) {
  if ((x - 280) ** 2 + (y - 250) ** 2 + (2.5 * (z - 100)) ** 2 < 80 ** 2) return false;
  const level = ((x - 255.3) / 240) ** 2 + ((y - 256.1) / 210) ** 2 + ((z - 99.5) / 95) ** 2;
  return level < 0.85 || (level < 1.15 && level + 0.15 * Math.sin(x / 30) * Math.sin(y / 40) < 1);
}

const CENTRE = [1.6, 1.12, 0.8];
const POINTS = [
  [0.6, 0.3, 0.1],
  [-0.5, 0.2, 0.2],
  [0.1, -0.5, -0.2],
];

function ellipsoid(voxel, exact) {
  const size = CENTRE.map((half, c) => Math.round((2 * half) / voxel[c]) + 1);
  const inside = (...at) => Math.hypot(...[1.5, 1, 2 / 3].map((a, c) => (at[c] * voxel[c] - CENTRE[c]) / a)) < 1;
  const { result } = command(`energy --domain e.tif --voxel ${voxel} --points p.json`, {
    'e.tif': tiffStack(size, inside),
    'p.json': JSON.stringify(POINTS.map((point) => point.map((x, c) => x + CENTRE[c]))),
  });
  return {
    work: `three traps in the default ellipsoid, in ${size.join(' × ')} voxels`,
    measured: `relative error ${Math.abs(result.energy / exact - 1).toExponential(1)} in the energy`,
  };
}

export default async () => {
  const { result, cost } = command('inspect --domain cell.tif --voxel 0.1,0.1,0.25', {
    'cell.tif': tiffStack([512, 512, 200], cell, { bits: 16 }),
  });
  const error = Math.abs(result.volume / result.pieces[0].volume - 1).toExponential(0);
  const exact = command('energy --domain ellipsoid --points p.json --tol 1e-6', { 'p.json': JSON.stringify(POINTS) });
  return [
    {
      work: '`inspect` of a cell with a nucleus, in 512 × 512 × 200 voxels of 16 bits',
      measured: `${cost}; ${result.mesh.faces} faces, volume within ${error}`,
    },
    ellipsoid([0.04, 0.04, 0.08], exact.result.energy),
    ellipsoid([0.02, 0.02, 0.02], exact.result.energy),
  ];
};
