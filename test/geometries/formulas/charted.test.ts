import { describe, expect, test } from 'vitest';
import { inspectDomain, loadDomain } from '../../../geometries/index.ts';

const { sin, cos, exp, PI } = Math;
const radial = (radius, more = {}) => ({ kind: 'radial', radius, ...more });
const parametric = (topology, point, more = {}) => ({ kind: 'parametric', topology, point, ...more });
const revolution = (topology, profile) => ({ kind: 'revolution', topology, profile });
const ellipsoid = (t, p) => [1.5 * sin(t) * cos(p), sin(t) * sin(p), 0.5 * cos(t)];
const torus = (t, p) => [(1 + 0.5 * cos(t)) * cos(p), (1 + 0.5 * cos(t)) * sin(p), 0.5 * sin(t)];
const twisted = (t, p) => {
  const [a, b] = [0.4 * cos(t), 0.25 * sin(t)];
  const r = 1 + a * cos(p / 2) - b * sin(p / 2);
  return [r * cos(p), r * sin(p), a * sin(p / 2) + b * cos(p / 2)];
};
const capsule = [
  'sin(min(t, 1, pi - t)*pi/2)',
  't < 1 ? 1 + cos(t*pi/2) : t > pi - 1 ? -1 - cos((pi - t)*pi/2) : (pi - 2*t)/(pi - 2)',
];

describe('has the exact volume and finds the symmetry of', () => {
  test.each([
    ['an ellipsoid', parametric('sphere', ellipsoid), PI, { genus: 0, symmetry: { order: 8 } }],
    ['the same, inside out', parametric('sphere', (t, p) => ellipsoid(PI - t, p)), PI, { symmetry: { order: 8 } }],
    [
      'the same, with phi reversed and shifted',
      parametric('sphere', (t, p) => ellipsoid(t, PI / 2 - p)),
      PI,
      { symmetry: { order: 8 } },
    ],
    [
      'the same, with its poles on x',
      parametric('sphere', (t, p) => ellipsoid(t, p).toReversed()),
      PI,
      { symmetry: { order: 8 } },
    ],
    [
      'a ring about y, off the origin',
      parametric('torus', (t, p) => {
        const [x, y, z] = torus(t, p);
        return [x + 3, z, y];
      }),
      PI ** 2 / 2,
      { centre: [3, 0, 0].map((x) => expect.closeTo(x, 12)), symmetry: { order: 4 } },
    ],
    [
      'an egg along x',
      parametric('sphere', ['cos(theta) + cos(theta)^2/5', 'sin(theta)*cos(phi)', 'sin(theta)*sin(phi)']),
      (4 / 3) * PI,
      { symmetry: { order: 4, mirrorAzimuth: 0 } },
    ],
    ['an ellipsoid with symmetry off', parametric('sphere', ellipsoid, { symmetry: false }), PI, { patches: 8 }],
    [
      'an ellipsoid 25 nm across and off the axis',
      parametric('sphere', (t, p) => ellipsoid(t, p).map((x, c) => 25e-9 * (x + 40 * Number(c === 0)))),
      PI * 25e-9 ** 3,
      { symmetry: { order: 4 } },
    ],
    [
      'a torus with its angles swapped',
      parametric('torus', (t, p) => torus(p + PI / 2, t)),
      PI ** 2 / 2,
      { genus: 1, symmetry: { mirrorZ: true, mirrorAzimuth: 0 } },
    ],
    ['a ring with half a twist', parametric('torus', twisted), 0.2 * PI ** 2, { genus: 1 }],
    [
      'a profile run backwards',
      revolution(undefined, ['1 + cos(t)/2', '-sin(t)/2']),
      PI ** 2 / 2,
      { genus: 1, symmetry: { mirrorZ: true } },
    ],
    [
      'a limaçon',
      radial('1 + a*cos(theta)', { parameters: { b: 0.6, a: 'b/2' } }),
      (4 / 3) * PI * 1.09,
      { symmetry: { mirrorZ: false } },
    ],
    [
      'three lobes',
      radial('(1 + 0.5*sin(theta)^3*sin(3*phi))^(1/3)'),
      (4 / 3) * PI,
      { symmetry: { rotation: 3, order: 12 } },
    ],
    [
      'a profile given as r(z)',
      revolution('sphere', ['sqrt(1 - (1 - 2*t/pi)^2)', '1 - 2*t/pi']),
      (4 / 3) * PI,
      { patches: 16, symmetry: { mirrorZ: true } },
    ],
    ['a capsule in three pieces', revolution('sphere', capsule), (10 / 3) * PI, { smooth: true }],
    [
      'a cylinder',
      revolution('sphere', ['min(t, 1, pi - t)', 'max(-1, min(1, (pi - 2*t)/(pi - 2)))']),
      2 * PI,
      { smooth: false },
    ],
  ])('%s', async (_, definition, volume, summary) => {
    const found = inspectDomain(await loadDomain(definition));
    expect(found.volume / volume).toBeCloseTo(1, 12);
    expect(found).toMatchObject(summary);
  });
});

test('rounding far from the origin is not taken for an edge', async () => {
  const far = (t, p) => ellipsoid(t, p + 0.3).map((x, c) => x + 1e5 * (c + 1));
  expect(inspectDomain(await loadDomain(parametric('sphere', far)))).toMatchObject({ smooth: true, patches: 8 });
});

test('one small bump breaks the symmetry', async () => {
  const bump = (t, p) => 1e-6 * exp(400 * (sin(t) * sin(2) * cos(p - 4) + cos(t) * cos(2) - 1));
  const { symmetry } = inspectDomain(await loadDomain(radial((t, p) => 1 + bump(t, p))));
  expect(symmetry).toBeUndefined();
});

test('a declared symmetry is verified on the body, whatever its parametrisation', async () => {
  const sideways = (t, p) => ellipsoid(t, p + 0.3);
  const declared = (symmetry) => loadDomain(parametric('sphere', sideways, { symmetry }));
  expect((await declared({ mirrors: ['x', 'y', 'z'], rotation: 2 })).volume).toBeCloseTo(PI, 12);
  await expect(declared({ rotation: 4 })).rejects.toThrow(
    /does not have the declared symmetry: the rotation of order 4/,
  );
  await expect(declared({ mirror: 'x' })).rejects.toThrow(/"symmetry" is an object. It must be/);
});

test.each([
  [radial('cos(theta)'), /the radius is -.* at theta = /],
  [radial('1 + 0.01*phi*sin(theta)^2'), /not closed: phi = 0 and phi = 2π do not meet, with a gap of 0.063/],
  [radial('1 + 0.1*cos(phi)'), /the pole theta = 0 is not a single point/],
  [radial('1 + 0.1*theta'), /kink of 5.7° at the pole theta = 0, near \(0, 0, 1\)/],
  [radial('theta < 1 ? 1 : 1.1'), /not closed: it jumps by 0.10 near \(0.84/],
  [radial('1 + 0.3*abs(sin(theta)*cos(phi) - 0.3)'), /sharp edge near \(0.3, /],
  [radial((t) => Math.fround(1 + 0.1 * cos(t))), /jitter/],
  [radial(() => undefined), /radius gives undefined at theta = /],
  [radial(() => JSON.parse('{')), /radius throws at theta = /],
  [revolution('sphere', ['sin(t)', 'sqrt(cos(t))']), /profile gives \[.*, NaN\] at t = /],
  [revolution('sphere', ['1 + sin(t)', 'cos(t)']), /the pole t = 0 is not a single point/],
  [revolution('torus', ['2 + cos(t)', 't']), /t = 0 and t = 2π do not meet/],
  [revolution('torus', ['0.4 + cos(t)/2', 'sin(t)/2']), /intersects itself on the z axis at z = 0.3/],
  [revolution('torus', ['2 + cos(t)', 'sin(2*t)']), /intersects itself in /],
  [parametric('sphere', (t, p) => ellipsoid(t, 2 * p)), /intersects itself/],
  [
    parametric('sphere', (t, p) => ellipsoid(t, p).map((x, c) => (c < 2 ? x : x * (sin(t) ** 2 - 0.1)))),
    /intersects itself/,
  ],
  [parametric('sphere', () => [1, 2]), /must give 3 finite numbers/],
  [parametric('tours', ellipsoid), /Did you mean "torus"/],
  [{ kind: 'radail' }, /Did you mean "radial"/],
  [{ kind: 'radial', raduis: '1' }, /"raduis" is unknown. Did you mean "radius"/],
  [{ kind: 'radial' }, /"radius" is missing/],
])('refuses a faulty definition (%#)', (definition, message) =>
  expect(loadDomain(definition)).rejects.toThrow(message),
);
