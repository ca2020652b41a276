// Σ r² + Σ 1/r over pairs. Two ions rest a unit apart, with energy 3/2.
export default {
  energy: (points) =>
    points.reduce((sum, point, j) => {
      const gaps = points.slice(0, j).map((other) => Math.hypot(...point.map((x, k) => x - other[k])));
      return gaps.reduce((total, gap) => total + 1 / gap, sum + Math.hypot(...point) ** 2);
    }, 0),
};
