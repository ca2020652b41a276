// A ring whose tube swells three times on its way round.
export default {
  kind: 'parametric',
  topology: 'torus',
  symmetry: { rotation: 3, mirrors: ['y', 'z'] },
  point(theta: number, phi: number): number[] {
    const tube = 0.4 + 0.08 * Math.cos(3 * phi);
    const r = 1 + tube * Math.cos(theta);
    return [r * Math.cos(phi), r * Math.sin(phi), tube * Math.sin(theta)];
  },
};
