import { InputError } from '../../core/errors.ts';
import { unit, type Vec3 } from '../../core/geometry/vector.ts';
import { quote } from '../../core/text/quote.ts';

/** The body's principal axes, in the order of a scene's own. */
const PRINCIPAL = ['long', 'middle', 'short'];
const COORDINATES = ['x', 'y', 'z'];

/** The direction from the body toward the eye: in the user's coordinates, or in the body's principal axes. */
export interface Viewpoint {
  readonly direction: Vec3;
  readonly principal: boolean;
}

/** A decimal number or a fraction; otherwise NaN. */
function numberOf(text: string): number {
  const [above, below = 1, ...rest] = text.split('/').map((part) => (/^[-+.\de]+$/.test(part) ? Number(part) : NaN));
  return rest.length > 0 ? NaN : above / below;
}

/** Reads the value of `--view`: an axis such as `z`, `-x` or `short`, or a direction such as `1,1,0.5`. */
export function parseView(view: string | Vec3): Viewpoint {
  const text = String(view).toLowerCase().replace(/\s/g, '');
  const name = text.replace(/^[-+]/, '');
  const axis = Math.max(PRINCIPAL.indexOf(name), COORDINATES.indexOf(name));
  const sign = text.startsWith('-') ? -1 : 1;
  const numbers = axis >= 0 ? [0, 1, 2].map((c) => (c === axis ? sign : 0)) : text.split(',').map(numberOf);
  const largest = Math.max(...numbers.map(Math.abs));
  if (numbers.length !== 3 || !(largest > 0 && largest < Infinity)) {
    throw new InputError(
      `--view ${quote(String(view))} names no direction. Give an axis (x, y, z, or the body's own long, middle or ` +
        'short; a minus sign looks from the other end), or three numbers that are not all 0, such as 1,1,0.5.',
    );
  }
  const [x, y, z] = numbers.map((value) => value / largest);
  return { direction: unit([x, y, z]), principal: PRINCIPAL.includes(name) };
}
