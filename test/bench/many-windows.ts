import { command } from './measure.ts';

export const about = 'One start with many windows on the default ellipsoid, at 1e-4. Set NARROWCAP_BENCH_WINDOWS for another number.';

export default async () => {
  const count = process.env.NARROWCAP_BENCH_WINDOWS ?? 1000;
  const words = `optimize --domain ellipsoid --objective escape --radius 0.005 --traps ${count} --starts 1`;
  const { result, cost, cpu } = command(words);
  const { energy, errorEstimate, converged, evaluations, arrangement } = result;
  const measured =
    `${cost}, ${cpu.toFixed(0)} s of CPU; ${converged ? '' : 'not '}converged in ${evaluations} evaluations, ` +
    `estimate ${(errorEstimate / energy).toExponential(0)} of p; density ∝ K^${arrangement.exponent.toFixed(2)}; ` +
    `a random placement takes ${arrangement.random.timeRatio.toFixed(3)} times as long`;
  return [{ work: `${count} windows`, measured }];
};
