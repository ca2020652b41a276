// A rod-shaped bacterium: a cylinder of radius 0.5 and length 2, with a half sphere on each end.
const { sin, cos, PI } = Math;
const [radius, half] = [0.5, 1];

export default {
  kind: 'revolution',
  topology: 'sphere',
  profile(t) {
    if (t < PI / 4) return [radius * sin(2 * t), half + radius * cos(2 * t)];
    if (t > (3 * PI) / 4) return [-radius * sin(2 * t), -half - radius * cos(2 * t)];
    return [radius, half * (2 - (4 * t) / PI)];
  },
};
