import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toPoints } from '../../core/geometry/vector.ts';
import { stitch } from '../../core/triangles/stitch.ts';
import { weld } from '../../core/triangles/weld.ts';

export const FREEFEM = 'FreeFem++-nw';
/** Debian's FreeFem++ does not look for its plug-ins where they are installed. */
const ONE_THREAD = {
  FF_LOADPATH: '/usr/lib/freefem++',
  ...process.env,
  OMP_NUM_THREADS: '1',
  OPENBLAS_NUM_THREADS: '1',
};
const isInstalled = (program) => spawnSync('sh', ['-c', `command -v '${program}'`]).status === 0;
/** The row that stands for a comparison that cannot be made, if it cannot. */
export const missingPeer = () =>
  [FREEFEM, 'gmsh'].every(isInstalled)
    ? undefined
    : { work: 'FreeFem++', measured: 'skipped: install freefem++, libfreefem++ and gmsh' };

/** Runs programs in turn, in an empty folder with the given files. Gives what they print, and their CPU time. */
export function timed(files, ...calls) {
  const cwd = mkdtempSync(join(tmpdir(), 'narrowcap-bench-'));
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    let [text, seconds] = ['', 0];
    for (const call of calls) {
      const run = spawnSync('sh', ['-c', '"$@" && times >&3', 'sh', ...call], {
        cwd,
        env: ONE_THREAD,
        encoding: 'utf8',
        stdio: Array(4).fill('pipe'),
      });
      if (run.status !== 0) throw new Error(`${call.join(' ')} failed:\n${run.stdout}${run.stderr}`);
      text += run.stdout;
      for (const [, minutes, rest] of run.output[3].matchAll(/(\d+)m([\d.]+)s/g))
        seconds += 60 * minutes + Number(rest);
    }
    return { text, seconds };
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** A mesh's wall in Gmsh's format, with each face labelled from its middle. */
export function gmshWall(domain, labelAt) {
  const faces = domain.triangulate();
  const { vertices, triangles } = stitch(weld(faces.vertices, faces.triangles));
  const points = toPoints(vertices);
  const elements = toPoints(triangles).map((face, k) => {
    const label = labelAt([0, 1, 2].map((c) => face.reduce((sum, i) => sum + points[i][c] / 3, 0)));
    return [k + 1, 2, 2, label, label, ...face.map((i) => i + 1)].join(' ');
  });
  const nodes = points.map((point, i) => [i + 1, ...point].join(' '));
  const lines = ['$MeshFormat', '2.2 0 8', '$EndMeshFormat', '$Nodes', nodes.length, ...nodes, '$EndNodes'];
  return [...lines, '$Elements', elements.length, ...elements, '$EndElements\n'].join('\n');
}
