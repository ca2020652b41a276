// Ions in a harmonic well at the body's centre: Σ r² + Σ 1/r over pairs. No derivatives are given.
//   narrowcap optimize --domain sphere:2 --traps 6 --objective docs/examples/ion-trap.js
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

export default {
  name: 'ion-trap',
  energy(points, { body }) {
    let sum = 0;
    points.forEach((point, j) => {
      sum += distance(point, body.centre) ** 2;
      for (let k = 0; k < j; k++) sum += 1 / distance(point, points[k]);
    });
    return sum;
  },
};
