// The terms of a wall source after its logarithm, each harmonic in the half-space and of degree 1 or 2 in the distance.
// With z = p₁ + ip₂, D = ρ + ζ, L = log D, t = z/D and τ = |t|², they are the real parts of a factor times:
//
//     U₁ = z·(L + ζ/D)                          ∂ζ on the plane: 2e^(iθ)
//     Uₘ = tᵐ(mρ + ζ), for m = 2, 3, 4                           (1 − m²)e^(imθ)
//     V₀ = (2ζ² − |z|²)L − 3ζρ + 2ζ²                             −4ρ
//     V₁ = z·(ζL − ρ + D/4 + Dτ²/12)                             z·log ρ
//     V₂ = z²(3L − 2τ − τ²/4)/4                                  2ρe^(2iθ)
//     Vₘ = tᵐ((m² − 1)ρ² + 3mρζ + 3ζ²), for m = 3 … 6            m(4 − m²)ρe^(imθ)
//
// Any factors leave G as it is. These make the flux of Q differentiable at the source, so that plain panels resolve it.

/** The real and imaginary parts of the factors of U₁ … U₄, and then of V₀ … V₆. */
export const CONE_FACTORS = 22;
const FIRST_FACTORS = 8;
/** More than twice the highest wave. */
const RAYS = 16;
const TURNS = Array.from({ length: RAYS }, (_, k) =>
  [Math.cos, Math.sin].map((part) => part((2 * Math.PI * k) / RAYS)),
);

/** The flux, along ζ, of the terms so far at the wall point over (p₁, p₂). */
type Flux = (p1: number, p2: number) => number;

/** The Fₘ in flux = Re Σ Fₘe^(imθ) on a circle, for m = 0 … 6. */
function waves(flux: Flux, radius: number): Float64Array {
  const parts = new Float64Array(CONE_FACTORS - FIRST_FACTORS);
  TURNS.forEach(([cos, sin], ray) => {
    const share = flux(radius * cos, radius * sin) / RAYS;
    parts[0] += share;
    for (let m = 1; 2 * m < parts.length; m++) {
      parts[2 * m] += 2 * share * TURNS[(m * ray) % RAYS][0];
      parts[2 * m + 1] -= 2 * share * TURNS[(m * ray) % RAYS][1];
    }
  });
  return parts;
}

/**
 * Fills in the factors, which start at zero and which `flux` reads, from its waves on two small circles.
 * @param radius Far below every length of the wall, and far above rounding.
 */
export function fitCones(factors: Float64Array, flux: Flux, radius: number): void {
  let [inner, outer] = [waves(flux, radius), waves(flux, 2 * radius)];
  for (let at = 2; at < FIRST_FACTORS + 2; at++) {
    const m = at >> 1;
    factors[at - 2] = (2 * inner[at] - outer[at]) / (m === 1 ? -2 : m * m - 1);
  }
  [inner, outer] = [waves(flux, radius), waves(flux, 2 * radius)];
  inner.forEach((near, at) => {
    const m = at >> 1;
    const slope = (m === 1 ? (outer[at] / 2 - near) / Math.LN2 : outer[at] - near) / radius;
    factors[FIRST_FACTORS + at] = slope / ([4, -1, -2][m] ?? m * (m * m - 4));
  });
}
