import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { BINARY_FORMATS } from '../geometries/formats/writers.ts';
import { ring, triangulated, turned } from '../geometries/solids.ts';
import { spine, stlText } from '../geometries/spines.ts';
import { command } from './measure.ts';
import { againstPeer } from './meshes-peer.ts';
import { missingPeer } from './peer.ts';

export const about =
  'Whole commands at the default 1e-3. The generated mesh is a twisted ring, in which no two triangles pair up. ' +
  'NARROWCAP_BENCH_MESHES may list more files, separated by colons, on each of which six traps are placed. ' +
  'Those and a generated spine are also scored by FreeFem++ (quadratic tetrahedra, conjugate gradients) with Gmsh.';

function scored(around, across) {
  const { vertices, faces } = triangulated(ring(around, across));
  const [{ extension, write }] = BINARY_FORMATS;
  const mesh = write({ vertices: vertices.map((point) => turned(point, point[2], 0)), faces });
  const middle = vertices.slice(0, across).reduce((sum, [x]) => sum + x / across, 0);
  const points = [0, 2, 4].map((angle) => `${middle * Math.cos(angle)},${middle * Math.sin(angle)},0`).join('\n');
  return command(`energy --domain ring.${extension} --points p.csv`, { [`ring.${extension}`]: mesh, 'p.csv': points });
}

async function peerRows(files) {
  if (missingPeer()) return [missingPeer()];
  const folder = mkdtempSync(join(tmpdir(), 'narrowcap-meshes-'));
  try {
    writeFileSync(join(folder, 'spine.stl'), stlText(spine(4)));
    const rows = [await againstPeer('a generated spine with slivers', join(folder, 'spine.stl'))];
    for (const file of files) rows.push(await againstPeer(basename(file), resolve(file)));
    return rows;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export default async () => {
  const [small, large] = [scored(125, 40), scored(400, 125)];
  const growth = ['seconds', 'gigabytes'].map((part) => (large[part] / small[part]).toFixed(1));
  const files = process.env.NARROWCAP_BENCH_MESHES?.split(':') ?? [];
  return [
    { work: '`energy`, 10,000 triangles', measured: small.cost },
    { work: '`energy`, 100,000 triangles', measured: large.cost, target: '5 minutes, 4 GB' },
    { work: 'growth between the two', measured: `time × ${growth[0]}, memory × ${growth[1]}`, target: 'about × 10' },
    ...files.map((file) => {
      const { cost, result } = command(['optimize', '--traps', '6', '--domain', resolve(file)]);
      return {
        work: `\`optimize --traps 6\`, ${basename(file)}`,
        measured: `${cost}; p = ${result.energy.toPrecision(5)} ± ${result.errorEstimate.toPrecision(1)}`,
      };
    }),
    ...(await peerRows(files)),
  ];
};
