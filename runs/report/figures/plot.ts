import { markup, type Content } from '../markup.ts';
import { round } from '../picture/camera.ts';
import { INK, MUTED } from '../picture/colours.ts';
import { haloed } from '../picture/lettering.ts';
import { BELOW, d3, drawBox, leftOf, linearRuler, logRuler, type Ruler } from './axes.ts';
import { translate, type Drawing, type Panel } from './figure.ts';
import { keyEntry } from './key.ts';

export type Pair = readonly [number, number];

export interface Series {
  readonly data: readonly Pair[];
  readonly colour: string;
  /** Its entry in the key. */
  readonly name?: string;
  /** `area` fills the closed curve. */
  readonly shape: 'line' | 'steps' | 'area' | 'circle' | 'diamond';
  readonly dashed?: boolean;
  readonly thin?: boolean;
}

export interface Axis {
  readonly label: Content;
  readonly log?: boolean;
  readonly integer?: boolean;
  /** By default, a little more than the data's. */
  readonly range?: Pair;
}

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Upright dashed lines. */
  readonly rules?: readonly { readonly x: number; readonly label: Content }[];
  readonly height?: number;
  /** Pixels to the left of the box, for panels that must line up. */
  readonly left?: number;
}

/** At the width of a journal's column, the letters are 7 points high. A phone shows them at nearly full size. */
const [WIDTH, HEIGHT] = [420, 300];
const [ABOVE, RIGHT] = [12, 16];
/** Room around the data, as a share of their range. */
const PADDING = 0.04;
/** Pixels from one tick to the next, about. */
const TICK_GAP = { x: 62, y: 44 };
/** Symbols are smaller when there are more than this. */
const MANY = 40;

function rulerOf({ label, log, integer, range }: Axis, values: readonly number[], count: number): Ruler {
  const [low, high] =
    range ?? [Math.min, Math.max].map((extreme) => values.reduce((a, b) => extreme(a, b), values[0] ?? 1));
  if (log) return logRuler(label, low, high);
  const room = high > low ? (range ? 0 : PADDING * (high - low)) : integer ? 1 : PADDING * (Math.abs(high) || 1);
  return linearRuler(label, [low - room, high + room], count, integer);
}

function draw({ colour, shape, dashed, thin }: Series, points: [number, number][]): Content {
  if (shape === 'circle' || shape === 'diamond') {
    const area = (thin || points.length > MANY ? 20 : 52) * (shape === 'diamond' ? 0.9 : 1);
    const symbol = d3.symbol(shape === 'circle' ? d3.symbolCircle : d3.symbolDiamond2, area).digits(1)()!;
    const symbols = points.map((point) => markup`<path transform="translate(${point.join(' ')})" d="${symbol}"/>`);
    return markup`<g class="series" fill="${colour}" stroke="${INK}" stroke-width="0.5">${symbols}</g>`;
  }
  const path = d3.line().curve(shape === 'steps' ? d3.curveStepAfter : d3.curveLinear)(points) ?? '';
  if (shape === 'area') return markup`<path d="${path}Z" fill="${colour}" fill-opacity="0.2"/>`;
  return markup`<path class="series" d="${path}" fill="none" stroke="${colour}" stroke-width="${thin ? 1 : 1.8}" stroke-linejoin="round"${dashed && markup` stroke-dasharray="5 3"`}/>`;
}

/** Points that are not numbers are left out. */
export function plot({ x, y, series, rules = [], height = HEIGHT, left }: Chart): Panel {
  const finite = series.map(({ data }) => data.filter((pair) => pair.every(Number.isFinite)));
  const high = height - ABOVE - BELOW;
  const up = rulerOf(
    y,
    finite.flat().map(([, value]) => value),
    Math.max(2, high / TICK_GAP.y),
  );
  const indent = Math.max(left ?? 0, leftOf(up));
  const wide = WIDTH - indent - RIGHT;
  const across = rulerOf(
    x,
    finite.flat().map(([value]) => value),
    wide / TICK_GAP.x,
  );
  const pixel = ([a, b]: Pair): [number, number] => [round(wide * across.share(a)), round(high * (1 - up.share(b)))];
  const lines = rules.map((rule, k) => {
    const at = round(wide * across.share(rule.x));
    const side = at > wide / 2 ? -1 : 1;
    const text = markup`<text x="${round(at + 5 * side)}" y="${15 + 15 * (k % 4)}" font-size="12" text-anchor="${side > 0 ? 'start' : 'end'}">${rule.label}</text>`;
    return markup`<path class="rule" d="M${at} 0v${high}" stroke="${MUTED}" stroke-dasharray="4 3"/>${haloed(text)}`;
  });
  const content = [
    drawBox(across, up, wide, high, true),
    series.map((one, k) => draw(one, finite[k].map(pixel))),
    lines,
  ];
  return { width: WIDTH, height, content: translate(indent, ABOVE, content) };
}

/** An entry for each name among the series that have data. */
export function plotKey(series: readonly Series[]): Panel[] {
  const named = new Map(
    series
      .filter(({ name, data }) => name && data.some((pair) => pair.every(Number.isFinite)))
      .map((one) => [one.name!, one]),
  );
  // prettier-ignore
  const samples: Record<string, [number, number][]> = { circle: [[0, 0]], diamond: [[0, 0]], area: [[-9, -6], [9, -6], [9, 6], [-9, 6]] };
  return [...named].map(([name, one]) => keyEntry(draw(one, samples[one.shape] ?? [[-11, 0], [11, 0]]), name)); // prettier-ignore
}

/** One plot with its key. */
export const chart = (one: Chart): Drawing => ({ panels: [plot(one)], key: plotKey(one.series) });
