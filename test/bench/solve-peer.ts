import { resolve } from 'node:path';
import { beside, built } from './measure.ts';
import { FREEFEM, gmshWall, missingPeer, timed } from './peer.ts';

export const about =
  'Whole commands on one core, in CPU seconds, against FreeFem++ (quadratic tetrahedra, curved on spheres, conjugate ' +
  'gradients) with Gmsh, timed in this run. We are given the error as `--tol`, and also estimate it. The peer is ' +
  'charged only for the coarsest of its meshes that has that true error; on the sphere it may extrapolate from two. ' +
  'NARROWCAP_BENCH_SPINE may name ' +
  'the spine of 1,540 faces from RangamaniLabUCSD/StochasticSpineSimulations, as an MDL file with its regions.';

function ours({ words, point }, tolerance) {
  const call = [process.execPath, beside('../../dist/runs/cli/main.js'), 'solve', ...words, '--tol', `${tolerance}`];
  const { text, seconds } = timed({ 'p.csv': `${point}` }, [...call, '--workers', '1', '--no-cache', '--json']);
  const { meanTime, seconds: working } = JSON.parse(text);
  return { meanTime, seconds, working };
}

function peer({ geometry, files = {}, move }) {
  const setting = `bool curved = ${Number(!!move)};
    func int moveOntoSurface(real[int] & p, bool wall, bool absorber) { ${move ?? ''} return 0; }\n`;
  const { text, seconds } = timed(
    { ...files, 'setting.idp': setting, 'body.geo': `${geometry}\nMesh.SaveElementTagType = 2;\nSave "body.mesh";\n` },
    ['gmsh', '-v', '1', '-nt', '1', 'body.geo', '-'],
    [FREEFEM, '-v', '0', beside('solve-freefem.edp')],
  );
  const [meanTime, unknowns] = /^meanTime (\S+) (\d+)/m.exec(text).slice(1).map(Number);
  return { meanTime, unknowns, seconds };
}

const CENTRE = [0.3, 0.1, 0.2];
const ball = {
  work: 'a ball of radius 0.3 in the sphere',
  ...{ words: ['--domain', 'sphere', '--points', 'p.csv', '--radius', '0.3'], point: CENTRE, error: 1e-5 },
  ladder: [0.2, 0.13, 0.1].map((size) => ({
    errorScale: size ** 4,
    geometry: `SetFactory("OpenCASCADE");
      Sphere(1) = {0, 0, 0, 1}; Sphere(2) = {${CENTRE}, 0.3};
      BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
      inner() = Surface In BoundingBox {-0.1, -0.3, -0.2, 0.7, 0.5, 0.6}; outer() = Surface{:}; outer() -= inner();
      Physical Surface(1) = outer(); Physical Surface(2) = inner(); Physical Volume(1) = {3};
      Field[1] = MathEval; Field[1].F = "${size} * Sqrt((x - 0.3)^2 + (y - 0.1)^2 + (z - 0.2)^2)";
      Background Field = 1; Mesh.MeshSizeExtendFromBoundary = 0; Mesh 3;`,
    move: `real[int] centre = [${CENTRE}];
      if (wall) p /= p.l2; else { p -= centre; p *= 0.3 / p.l2; p += centre; }`,
  })),
};

const RIM = { z: 1 - 0.2 ** 2 / 2, r: 0.2 * Math.sqrt(1 - 0.2 ** 2 / 4) };
const window = {
  work: 'a window of radius 0.2 on the sphere',
  words: ['--domain', 'sphere', '--points', 'p.csv', '--radius', '0.2', '--objective', 'escape'],
  ...{ point: [0.48, 0.6, 0.64], error: 1e-4 },
  // The peer is spared three quarters of the body by symmetry.
  ladder: [2e-3, 1e-3, 5e-4].map((size) => ({
    errorScale: size,
    geometry: `SetFactory("OpenCASCADE");
      Sphere(1) = {0, 0, 0, 1, -Pi/2, Pi/2, Pi/2}; Circle(100) = {0, 0, ${RIM.z}, ${RIM.r}, 0, Pi/2};
      BooleanFragments{Volume{1}; Delete;}{Curve{100}; Delete;}
      cap() = Surface In BoundingBox {-0.3, -0.3, 0.9, 0.3, 0.3, 1.1}; rest() = Surface{:}; rest() -= cap();
      mirrors() = Surface In BoundingBox {-0.1, -0.1, -2, 0.1, 2, 2}; mirrors() += Surface In BoundingBox {-0.1, -0.1, -2, 2, 0.1, 2};
      rest() -= mirrors(); Physical Surface(3) = mirrors();
      Physical Surface(1) = rest(); Physical Surface(2) = cap(); Physical Volume(1) = Volume{:};
      Field[1] = MathEval;
      Field[1].F = "Min(0.12, ${size} + 0.3 * Sqrt((Sqrt(x^2 + y^2) - ${RIM.r})^2 + (z - ${RIM.z})^2))";
      Background Field = 1; Mesh.MeshSizeExtendFromBoundary = 0; Mesh 3;`,
    move: `if (wall && absorber) { p *= ${RIM.r} / hypot(p[0], p[1]); p[2] = ${RIM.z}; } else p /= p.l2;`,
  })),
};

/** The limits are those of both methods under refinement. */
async function spineCases(file) {
  const domain = await (await built('geometries/index')).loadDomain(file);
  return [
    { part: 'PSD', error: 1e-2, limit: 0.0537 },
    { part: 'base', error: 1e-3, limit: 1.5849 },
  ].map(({ part, error, limit }) => {
    const wall = gmshWall(domain, (point) => (domain.partsAt(point).includes(part) ? 2 : 1));
    const meshed = 'Merge "wall.msh"; Surface Loop(1) = {1, 2}; Volume(1) = {1}; Physical Volume(1) = {1}; Mesh 3;';
    return {
      ...{ work: `the spine, \`--absorb ${part}\``, words: ['--domain', file, '--absorb', part], error, limit },
      ladder: [0, 1, 2].map((splits) => ({
        files: { 'wall.msh': wall },
        geometry: meshed + ' RefineMesh;'.repeat(splits),
      })),
    };
  });
}

/** Richardson's extrapolation, for errors in proportion to `errorScale`. */
const extrapolated = (fine, coarse) => ({
  ...fine,
  meanTime: fine.meanTime + (fine.meanTime - coarse.meanTime) / (coarse.errorScale / fine.errorScale - 1),
  seconds: fine.seconds + coarse.seconds,
});

function race(problem) {
  const { work, error, limit = ours(problem, error / 100).meanTime, ladder } = problem;
  const errorOf = ({ meanTime }) => Math.abs(meanTime / limit - 1);
  const show = (run) => `${run.seconds.toPrecision(2)} s, off by ${errorOf(run).toExponential(1)}`;
  const own = ours(problem, error);
  if (errorOf(own) > error) throw new Error(`We missed the error for ${work}: ${show(own)}.`);
  let theirs, coarser;
  const reached = ladder.some((mesh) => {
    const run = { ...peer(mesh), errorScale: mesh.errorScale };
    theirs = errorOf(run) > error && coarser?.errorScale ? extrapolated(run, coarser) : run;
    coarser = run;
    return errorOf(theirs) <= error;
  });
  const ratio = `${reached ? '' : 'over '}${(theirs.seconds / own.seconds).toPrecision(2)} times our time`;
  return {
    work: `${work}, to ${error.toExponential()}`,
    measured: `${show(own)} (${own.working} s by the clock after start-up); FreeFem++ ${show(theirs)} (${theirs.unknowns} unknowns): ${ratio}`,
  };
}

export default async () => {
  if (missingPeer()) return [missingPeer()];
  const spine = process.env.NARROWCAP_BENCH_SPINE;
  const rows = [ball, window, ...(spine ? await spineCases(resolve(spine)) : [])].map(race);
  return spine ? rows : [...rows, { work: 'the spine', measured: 'skipped: set NARROWCAP_BENCH_SPINE' }];
};
