/** Fills the symmetric Hessian from forward differences of an analytic gradient. */
export async function differenceHessian(
  gradientAt: (x: Float64Array) => Promise<Float64Array>,
  x: Float64Array,
  step: number,
  out: Float64Array,
): Promise<void> {
  const [size, here] = [x.length, await gradientAt(x)];
  out.fill(0);
  for (let i = 0; i < size; i++) {
    const there = await gradientAt(x.with(i, x[i] + step));
    for (let k = 0; k < size; k++) {
      const half = (there[k] - here[k]) / (2 * step);
      out[i * size + k] += half;
      out[k * size + i] += half;
    }
  }
}
