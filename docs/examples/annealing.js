// Simulated annealing, one site at a time:
//   narrowcap compare --domain ellipsoid --traps 7 --optimizers basin-hopping,docs/examples/annealing.js
export default {
  name: 'annealing',
  *run({ body, count, sites, objective, energyUnit }, { x, random }) {
    let energy = objective.evaluate(x);
    const steps = 400 * count;
    for (let step = 0; step < steps; step++) {
      const heat = 0.01 ** (step / steps);
      const at = 3 * Math.floor(count * random());
      let site = [0, 1, 2].map((a) => x[at + a] + heat * body.length * (random() - 0.5));
      if (sites === 'surface') site = body.nearest(site).point;
      else if (!body.contains(site)) continue;

      const trial = x.slice();
      trial.set(site, at);
      const trialEnergy = objective.evaluate(trial);
      if (trialEnergy < energy - 0.02 * heat ** 2 * energyUnit * Math.log(random())) [x, energy] = [trial, trialEnergy];
      yield { type: 'step', x, energy };
    }
  },
};
