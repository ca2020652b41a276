import { createRequire } from 'node:module';
import { assetPath } from '../../../core/assets.ts';
import { markup, type Content, type Markup } from '../markup.ts';
import { round } from '../picture/camera.ts';
import { INK, RULE } from '../picture/colours.ts';
import { exponentOf, raised, signed, textWidth, typeset } from '../picture/lettering.ts';

/** The parts of D3 that the build bundles. */
export const d3 = createRequire(import.meta.url)(assetPath('plot.cjs')) as typeof import('d3-scale') &
  typeof import('d3-shape');

/** An axis that is ready to draw. */
export interface Ruler {
  readonly label: Content;
  /** How far along the axis a value lies, from 0 to 1. */
  readonly share: (value: number) => number;
  readonly ticks: readonly { readonly value: number; readonly text: Content }[];
  /** Pixels across the widest tick's text. */
  readonly widest: number;
}

const TICK_SIZE = 12;
/** The most ticks on a logarithmic axis. */
const MOST_DECADES = 7;

/** From `from` to `to`, which may be the lower, with about `count` ticks. A common power of ten goes into the label. */
export function linearRuler(label: Content, [from, to]: readonly number[], count: number, integer = false): Ruler {
  const scale = d3.scaleLinear().domain([from, to]);
  const values = scale.ticks(count).filter((value) => !integer || Number.isInteger(value));
  const exponent = exponentOf(Math.max(Math.abs(from), Math.abs(to)));
  const unit = 10 ** exponent;
  const format = d3
    .scaleLinear()
    .domain([from / unit, to / unit])
    .tickFormat(count, integer && !exponent ? 'd' : 'f');
  const ticks = values.map((value) => ({ value, text: value === 0 ? '0' : signed(format(value / unit)) }));
  return {
    label: [label, exponent !== 0 && [' / 10', raised(exponent)]],
    share: scale,
    ticks,
    widest: Math.max(0, ...ticks.map(({ text }) => textWidth(text, TICK_SIZE))),
  };
}

/** With as many ticks as have room side by side along so many pixels, and no more than `most`. */
export function spacedRuler(label: Content, range: readonly number[], pixels: number, most: number): Ruler {
  for (let count = most; ; count *= 0.8) {
    const ruler = linearRuler(label, range, count);
    const [first, second] = ruler.ticks.map(({ value }) => pixels * ruler.share(value));
    if (count < 2 || !(Math.abs(second - first) < ruler.widest + TICK_SIZE)) return ruler;
  }
}

/** Over the whole decades that hold `low` and `high`; or, if those are close, just over them, with ticks at 1, 2 and 5. */
export function logRuler(label: Content, low: number, high: number): Ruler {
  const [first, last] = [Math.floor(Math.log10(low) + 1e-9), Math.ceil(Math.log10(high) - 1e-9)];
  if (high >= 10 * low && high < 1000 * low) {
    const [from, to] = [low / 1.2, high * 1.2];
    const values = Array.from(
      { length: 3 * (last - first + 1) },
      (_, k) => [1, 2, 5][k % 3] * 10 ** (first + Math.floor(k / 3)),
    );
    const ticks = values
      .filter((value) => value >= from && value <= to)
      .map((value) => ({ value, text: typeset(value, 1) }));
    return { label, share: d3.scaleLog().domain([from, to]), ticks, widest: textWidth('5×10-8', TICK_SIZE) };
  }
  const step = Math.ceil(Math.max(1, last - first) / MOST_DECADES);
  const powers = Array.from({ length: Math.ceil(Math.max(1, last - first) / step) + 1 }, (_, k) => first + k * step);
  return {
    label,
    share: d3.scaleLog().domain([10 ** first, 10 ** powers.at(-1)!]),
    ticks: powers.map((power) => ({ value: 10 ** power, text: ['10', raised(power)] })),
    widest: textWidth('10-10', TICK_SIZE),
  };
}

/** Pixels that the axes take to the left of their box, and below it. */
export const leftOf = (y: Ruler): number => Math.ceil(y.widest) + 32;
export const BELOW = 42;

/** A box from the origin to (width, height), with its ticks and labels outside it. */
export function drawBox(x: Ruler, y: Ruler, width: number, height: number, grid: boolean): Markup {
  const xs = x.ticks.map(({ value }) => round(width * x.share(value)));
  const ys = y.ticks.map(({ value }) => round(height * (1 - y.share(value))));
  const lines = [...xs.map((at) => `M${at} 0v${height}`), ...ys.map((at) => `M0 ${at}h${width}`)];
  const marks = [...xs.map((at) => `M${at} ${height}v4`), ...ys.map((at) => `M0 ${at}h-4`)];
  return markup`${grid && markup`<path d="${lines.join('')}" stroke="${RULE}"/>`}<path d="M0 0h${width}v${height}H0Z${marks.join('')}" fill="none" stroke="${INK}" stroke-width="0.8"/>
<g class="x" font-size="${TICK_SIZE}" text-anchor="middle">${x.ticks.map(({ text }, k) => markup`<text x="${xs[k]}" y="${height + 18}">${text}</text>`)}</g>
<g class="y" font-size="${TICK_SIZE}" text-anchor="end">${y.ticks.map(({ text }, k) => markup`<text x="-7" y="${round(ys[k] + 4)}">${text}</text>`)}</g>
<g font-size="14" text-anchor="middle"><text x="${width / 2}" y="${height + BELOW - 6}">${x.label}</text><text transform="translate(${16 - leftOf(y)} ${height / 2}) rotate(-90)">${y.label}</text></g>`;
}
