import { MUTED, SERIES } from '../../picture/colours.ts';
import { italic } from '../../picture/lettering.ts';
import type { Drawing } from '../figure.ts';
import { plot, plotKey, type Pair, type Series } from '../plot.ts';

/** Pairs of a time and the share of the paths that are still free. */
export interface Survival {
  readonly curve: readonly Pair[];
  /** At the times that were asked for. */
  readonly asked: readonly Pair[];
  readonly paths: number;
  readonly meanTime: number;
}

/** The band's half-width, in standard errors. */
const BAND = 2;
const CURVE_POINTS = 60;

/** The binomial standard error of a share of so many paths. */
export const shareError = (share: number, paths: number): number => Math.sqrt((share * (1 - share)) / paths);

/** On a linear axis, and on a logarithmic one, where a single rate of decay is a straight line. */
export function survivalChart({ curve, asked, paths, meanTime }: Survival): Drawing {
  const all = [...curve, ...asked];
  const end = Math.max(...all.map(([time]) => time)) || meanTime;
  const least = Math.min(0.1, ...all.map(([, share]) => share).filter((share) => share > 0));
  const exponential = Array.from({ length: CURVE_POINTS + 1 }, (_, k): Pair => {
    const time = (k / CURVE_POINTS) * end;
    return [time, Math.exp(-time / meanTime)];
  });
  const seriesAbove = (floor: number): Series[] => {
    const shown = (data: readonly Pair[]): Pair[] => data.filter(([, share]) => share >= floor);
    const edge = (sign: number): Pair[] =>
      shown(curve).map(([time, share]) => [
        time,
        Math.min(1, Math.max(floor, share + sign * BAND * shareError(share, paths))),
      ]);
    return [
      { name: `±${BAND} standard errors`, shape: 'area', colour: SERIES[0], data: [...edge(1), ...edge(-1).reverse()] },
      { name: 'exp(−t / mean time)', shape: 'line', colour: MUTED, dashed: true, thin: true, data: shown(exponential) },
      { name: 'paths', shape: 'line', colour: SERIES[0], data: shown(curve) },
      { name: 'times asked for', shape: 'circle', colour: SERIES[1], data: shown(asked) },
    ];
  };
  const [x, label] = [{ label: ['time ', italic('t')], range: [0, 1.03 * end] as const }, 'share still free'];
  const series = seriesAbove(0);
  return {
    panels: [
      plot({ x, y: { label }, series }),
      plot({ x, y: { label, log: true, range: [least, 1] }, series: seriesAbove(least) }),
    ],
    key: plotKey(series),
  };
}
