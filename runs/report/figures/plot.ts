import { createRequire } from 'node:module';
import type { EChartsOption, XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { assetPath } from '../../../core/assets.ts';
import { short } from '../../cli/text.ts';
import { Markup } from '../markup.ts';
import { FONT, INK, MUTED, RULE, SERIES } from '../picture/colours.ts';

type Axis = XAXisComponentOption & YAXisComponentOption;

/** Marks an exponent in a label. `plainText` keeps these two private characters out of users' text. */
export const raised = (exponent: string | number): string => `\uE000${exponent}\uE001`;

export const signed = (text: string): string => text.replace(/^-/, '−');

export function axis(name: string, gap: number, settings: object = {}): Axis {
  return {
    type: 'value',
    scale: true,
    name,
    nameLocation: 'middle',
    nameGap: gap,
    nameTextStyle: { color: INK, fontSize: 14 },
    axisLine: { show: true, onZero: false, lineStyle: { color: MUTED } },
    axisTick: { show: true },
    splitLine: { lineStyle: { color: RULE } },
    axisLabel: { color: INK, formatter: (value: number) => signed(short(value)), hideOverlap: true },
    ...settings,
  } as Axis;
}

/**
 * An axis for values that are already decimal logarithms, between whole powers of ten. The library's own logarithmic
 * axis misplaces ticks at the very small and large values that other units bring.
 */
export function decadeAxis(name: string, gap: number, logarithms: readonly number[]): Axis {
  const min = Math.floor(logarithms.reduce((least, value) => Math.min(least, value), Infinity));
  const span = Math.max(1, Math.ceil(logarithms.reduce((most, value) => Math.max(most, value), min)) - min);
  const interval = Math.ceil(span / 7);
  const formatter = (power: number): string => `10${raised(signed(String(power)))}`;
  const max = min + interval * Math.ceil(span / interval);
  return axis(name, gap, { min, max, interval, axisLabel: { color: INK, formatter } });
}

/** Draws a chart with the ECharts that the build bundles. A legend goes on top, in as many rows as it needs. */
export function plot(option: EChartsOption, legend: readonly string[] = [], height = 360): Markup {
  const { init } = createRequire(import.meta.url)(assetPath('plot.cjs')) as typeof import('echarts');
  const width = 540;
  const rows = Math.ceil(legend.reduce((sum, name) => sum + 42 + 6.2 * Math.min(name.length, 40), 0) / (width - 110));
  const lines = new Set([option.series].flat().map((series) => series?.type === 'line' && series.name));
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({
      animation: false,
      backgroundColor: '#fff',
      color: SERIES,
      textStyle: { fontFamily: FONT },
      grid: { left: 76, right: 22, top: 18 + 22 * rows, bottom: 52 },
      legend: {
        // A line's key has no dot on it.
        data: legend.map((name) => ({ name, itemStyle: { opacity: lines.has(name) ? 0 : 1, borderWidth: 0.5 } })),
        top: 6,
        left: 70,
        right: 10,
        itemHeight: 10,
        itemWidth: legend.some((name) => lines.has(name)) ? 25 : 10,
        textStyle: { color: INK },
        formatter: (name: string) => (name.length > 40 ? `…${[...name].slice(-39).join('')}` : name),
      },
      ...option,
    });
    const svg = chart
      .renderToSVGString()
      // Hover styles and their hooks mean nothing on paper.
      .replace(/<style[^]*?<\/style>/, '')
      .replace(/<[^>]+>/g, (tag) => tag.replace(/ (ecmeta_\w+|class)="[^"]*"/g, ''))
      .replace(/\uE000(.*?)\uE001([^<\uE000]*)/g, (_, exponent: string, rest: string) => {
        return `<tspan dy="-5" font-size="9.5">${exponent}</tspan>${rest && `<tspan dy="5">${rest}</tspan>`}`;
      });
    return new Markup(svg);
  } finally {
    chart.dispose();
  }
}
