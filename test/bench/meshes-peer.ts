import { createRandom } from '../../core/random.ts';
import { beside, built } from './measure.ts';
import { FREEFEM, gmshWall, timed } from './peer.ts';

const [TOLERANCE, LIMIT_TOLERANCE] = [1e-3, 2e-4];

function ours(file, points, tolerance) {
  const words = ['energy', '--domain', file, '--repair', '--points', 'p.csv', '--tol', `${tolerance}`];
  const call = [process.execPath, beside('../../dist/runs/cli/main.js'), ...words];
  const { text, seconds } = timed({ 'p.csv': points.join('\n') }, [...call, '--workers', '1', '--no-cache', '--json']);
  return { energy: JSON.parse(text).energy, seconds };
}

function peer(wall, points, splits) {
  const sum = (power, divisor) =>
    points
      .map((point) => point.map((value, c) => `(${'xyz'[c]} - (${value}))`))
      .map(
        ([x, y, z]) => `(${x} * N.x + ${y} * N.y + ${z} * N.z) / dist(${x}, ${y}, ${z})^${power} / (${divisor} * pi)`,
      )
      .join(' + ');
  const setting = `real[int] traps = [${points.flat().map((value) => value.toExponential())}];
    func flux = ${sum(3, -4)};\nfunc potential = ${sum(1, 8)};\n`;
  const geometry = `Merge "wall.msh"; Surface Loop(1) = {1}; Volume(1) = {1}; Physical Volume(1) = {1}; Mesh 3;
    ${'RefineMesh; '.repeat(splits)}Mesh.SaveElementTagType = 2; Save "body.mesh";\n`;
  const { text, seconds } = timed(
    { 'wall.msh': wall, 'setting.idp': setting, 'body.geo': geometry },
    ['gmsh', '-v', '1', '-nt', '1', 'body.geo', '-'],
    [FREEFEM, '-v', '0', beside('meshes-freefem.edp')],
  );
  const [energy, unknowns] = /^energy (\S+) (\d+)/m.exec(text).slice(1).map(Number);
  return { energy, unknowns, seconds };
}

/** Four traps at least V/A deep. The peer is charged only for the coarsest of its meshes whose true error is allowed. */
export async function againstPeer(name, file) {
  const domain = await (await built('geometries/index')).loadDomain(file, { repair: true });
  const random = createRandom('peer');
  const points = [0, 1, 2, 3].map(() => domain.sample(random, domain.volume / domain.area));
  const limit = ours(file, points, LIMIT_TOLERANCE).energy;
  const errorOf = ({ energy }) => Math.abs(energy - limit) / Math.max(Math.abs(limit), 1 / domain.length);
  const show = (run) => `${run.seconds.toPrecision(2)} CPU s, off by ${errorOf(run).toExponential(1)}`;
  const [own, wall] = [ours(file, points, TOLERANCE), gmshWall(domain, () => 1)];
  if (errorOf(own) > TOLERANCE) throw new Error(`We missed the error on ${name}: ${show(own)}.`);
  let theirs;
  const reached = [0, 1].some((splits) => errorOf((theirs = peer(wall, points, splits))) <= TOLERANCE);
  const ratio = `${reached ? '' : 'over '}${(theirs.seconds / own.seconds).toPrecision(2)} times our time`;
  return {
    work: `\`energy\` on one core, ${name}`,
    measured: `${show(own)}; FreeFem++ ${show(theirs)} (${theirs.unknowns} unknowns): ${ratio}`,
  };
}
