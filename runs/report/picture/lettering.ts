import { markup, type Content, type Markup } from '../markup.ts';

/** The mean width of a character of Helvetica, over its size. */
const ADVANCE = 0.56;

export const textWidth = (text: string, size: number): number => ADVANCE * size * text.length;

/** With a true minus sign. */
export const signed = (text: string | number): string => String(text).replace(/(?<![\w)])-(?=\d)|(?<=\de)-/g, '−');

export const italic = (text: Content): Markup => markup`<tspan font-style="italic">${text}</tspan>`;

/** An exponent. The space of no width brings the baseline back. */
export const raised = (exponent: string | number): Markup =>
  markup`<tspan dy="-5" font-size="75%">${signed(exponent)}</tspan><tspan dy="5">&#8203;</tspan>`;

/** Numbers from 10 to these powers are written without an exponent. */
const PLAIN = [-3, 4];

/** The power of ten to take out of numbers of this size, or 0 if they are short enough as they are. */
export function exponentOf(size: number): number {
  const exponent = Number(size.toExponential().split('e')[1]);
  return exponent >= PLAIN[0] && exponent <= PLAIN[1] ? 0 : exponent;
}

/** A number as it is printed in a paper, to so many significant digits. */
export function typeset(value: number, digits: number): Markup {
  const rounded = Number(value.toPrecision(digits));
  const exponent = exponentOf(Math.abs(rounded));
  const mantissa = signed(Number((rounded / 10 ** exponent).toPrecision(digits)));
  if (exponent === 0) return markup`${mantissa}`;
  return markup`${mantissa !== '1' && `${mantissa}×`}10${raised(exponent)}`;
}

/** Texts with a white edge, which keeps them legible over a drawing. The edge is a copy, as every converter draws that. */
export const haloed = (texts: Content): Markup =>
  markup`<g fill="#fff" stroke="#fff" stroke-width="3" stroke-opacity="0.9" stroke-linejoin="round" aria-hidden="true">${texts}</g><g class="letters">${texts}</g>`;

/** The largest of 1, 2 and 5 times a power of ten that is not above a positive number. */
export function roundBelow(most: number): number {
  const decade = 10 ** Math.floor(Math.log10(most));
  return decade * ([5, 2].find((step) => step * decade <= most) ?? 1);
}
