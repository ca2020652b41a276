import { quote } from '../../../core/text/quote.ts';
import { BOX_FACES } from '../../mesh/box.ts';
import type { Tokens } from './tokens.ts';

/** A POLYGON_LIST or a BOX. */
export interface MdlSurface {
  readonly vertices: readonly number[];
  readonly faces: readonly (readonly number[])[];
  readonly isBox: boolean;
  /** The faces of each region. */
  readonly regions: Map<string, Uint32Array>;
  removed?: Uint32Array;
}

const SIDES = Object.keys(BOX_FACES).map((side) => side.toUpperCase());

export function readBox(tokens: Tokens): MdlSurface {
  tokens.expect('CORNERS');
  tokens.expect('=');
  const low = tokens.vector();
  tokens.expect(',');
  const ends = [low, tokens.vector()];
  const vertices = Array.from({ length: 24 }, (_, k) => ends[(Math.floor(k / 3) >> (k % 3)) & 1][k % 3]);
  return { vertices, faces: Object.values(BOX_FACES), isBox: true, regions: new Map() };
}

export function readPolygonList(tokens: Tokens): MdlSurface {
  const [vertices, faces]: [number[], number[][]] = [[], []];
  tokens.expect('VERTEX_LIST');
  for (tokens.expect('{'); !tokens.accept('}');) {
    tokens.limit(vertices.push(...tokens.vector()) / 3, 'vertices');
    if (tokens.accept('NORMAL')) tokens.vector();
  }
  tokens.expect('ELEMENT_CONNECTIONS');
  for (tokens.expect('{'); !tokens.accept('}');) {
    const corners = tokens.list(() => readIndex(tokens, vertices.length / 3, 'vertex'));
    if (corners.length < 3) throw tokens.error(`an element has ${corners.length} vertices and needs three.`);
    tokens.limit(corners.length, 'corners');
    tokens.limit(faces.push(corners), 'faces');
  }
  return { vertices, faces, isBox: false, regions: new Map() };
}

function readIndex(tokens: Tokens, count: number, what: string): number {
  const index = tokens.number();
  if (Number.isInteger(index) && index >= 0 && index < count) return index;
  throw tokens.error(`there is no ${what} ${index}: they are numbered 0 to ${count - 1}. Export the model again.`);
}

/** The first and last face of `ALL_ELEMENTS`, a side, `n` or `m TO n`. */
function readRange(tokens: Tokens, { faces, isBox }: MdlSurface): [number, number] {
  if (tokens.accept('ALL_ELEMENTS')) return [0, faces.length - 1];
  if (isBox) {
    const side = SIDES.indexOf(tokens.take());
    if (side >= 0) return [side, side];
    throw tokens.error(`name the sides of a BOX: ${SIDES.join(', ')} or ALL_ELEMENTS.`);
  }
  const first = readIndex(tokens, faces.length, 'element');
  return [first, tokens.accept('TO') ? readIndex(tokens, faces.length, 'element') : first];
}

/** The faces that a block in braces selects. One that opens by excluding starts from all of them. */
export function readSelection(tokens: Tokens, surface: MdlSurface): Uint32Array {
  let chosen: Uint8Array | undefined;
  for (tokens.expect('{'); !tokens.accept('}');) {
    const word = tokens.take();
    if (word === '{') tokens.skipBlock();
    if (!/^(ELEMENT_LIST|(IN|EX)CLUDE_(ELEMENTS|REGION|PATCH))$/.test(word)) continue;
    const mark = Number(!word.startsWith('EX'));
    chosen ??= new Uint8Array(surface.faces.length).fill(1 - mark);
    tokens.expect('=');
    if (word.endsWith('PATCH'))
      throw tokens.error(`${word} is not read. Delete the region, and give the patch as a condition in x, y and z.`);
    if (word.endsWith('REGION')) {
      const name = tokens.take();
      const region = name === 'ALL' ? surface.faces.keys() : surface.regions.get(name);
      if (!region) throw tokens.error(`the region ${quote(name)} is not defined above. Define it first.`);
      for (const face of region) chosen[face] = mark;
    } else
      for (const [first, last] of tokens.list(() => readRange(tokens, surface))) chosen.fill(mark, first, last + 1);
  }
  const faces: number[] = [];
  chosen?.forEach((mark, face) => mark && faces.push(face));
  return Uint32Array.from(faces);
}
