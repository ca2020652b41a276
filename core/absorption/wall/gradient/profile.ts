/** The trapezoidal rule in log t: its step, and how far it runs on either side. The integrands decay like t^(±1/2). */
const [STEP, RANGE] = [0.1, 40];

/** Each t with its weight in the integral of `rimProfile`. The nodes straddle t = 1, where φ′ is 0/0. */
const RULE = ((): [number, number][] => {
  const rule: [number, number][] = [];
  let phase = Math.PI / 4;
  for (let log = STEP / 2 - RANGE; log < RANGE; log += STEP) {
    const [t, turn] = [Math.exp(log), (-STEP * log) / (2 * Math.PI * Math.sinh(log))];
    rule.push([t, (STEP * Math.sin(phase + turn / 2)) / (Math.PI * Math.sqrt(t * (1 + t)))]);
    phase += turn;
  }
  return rule;
})();

/**
 * The solution at a depth d straight under the straight rim of a half plane with κ/D = μ, scaled so that moving the
 * rim changes the energy at unit rate. By the Wiener–Hopf method it is
 *
 *     [1 + (1/π) ∫ sin φ(t) (1 − exp(−μdt)) dt / (t √(t + t²))] / √μ,   φ(t) = π/4 + (1/π) ∫₀ᵗ log s ds / (1 − s²),
 *
 * which tends to √(2d/π) for a perfect absorber.
 */
export function rimProfile(depth: number, rate: number): number {
  if (rate * depth > Math.exp(RANGE / 2)) return Math.sqrt((2 * depth) / Math.PI);
  return RULE.reduce((sum, [t, weight]) => sum - weight * Math.expm1(-rate * depth * t), 1) / Math.sqrt(rate);
}
