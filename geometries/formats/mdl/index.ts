import { add, pointAt } from '../../../core/geometry/vector.ts';
import { quote } from '../../../core/text/quote.ts';
import type { Face, MeshFile } from '../../mesh/mesh.ts';
import { decodeText } from '../../text/file.ts';
import { type Motion, moved, turn } from '../records/motions.ts';
import { NameLists } from '../records/names.ts';
import { type MdlSurface, readBox, readPolygonList, readSelection } from './surfaces.ts';
import { Tokens } from './tokens.ts';

/** A surface where an object puts it. The path runs from the outermost object's name to its own. */
interface Placed {
  readonly path: readonly string[];
  readonly surface: MdlSurface;
  readonly motions: readonly Motion[];
}

const KINDS = ['POLYGON_LIST', 'BOX', 'OBJECT'];
/** Objects within objects, and motions of one object. Models have a few of each. */
const DEEPEST = 64;

/** Reads the geometry of an MCell model, and passes over its molecules, reactions and output. */
class MdlReader {
  private readonly objects = new Map<string, readonly Placed[]>();
  /** Objects that another holds a copy of. */
  private readonly copied = new Set<string>();
  private readonly instantiated: string[] = [];
  private names = 0;
  private members = 0;
  private includes = false;

  constructor(private readonly tokens: Tokens) {}

  /** What the model instantiates or, in a file of geometry alone, all that it defines. */
  read(): Placed[] {
    const { tokens } = this;
    const defined: string[] = [];
    while (tokens.ahead) {
      const word = tokens.take();
      this.includes ||= word === 'INCLUDE_FILE';
      if (word === 'INSTANTIATE') this.instantiated.push(tokens.ahead);
      else if (word === 'DEFINE_SURFACE_REGIONS') this.readRegions();
      else if (word === '{') tokens.skipBlock();
      else if (tokens.accept('=')) tokens.assign(word);
      else if (KINDS.includes(tokens.ahead)) {
        defined.push(word);
        this.readObject([word]);
      }
    }
    const placed = (names: readonly string[]): Placed[] => names.flatMap((name) => this.objects.get(name) ?? []);
    const scene = placed(this.instantiated);
    const all = scene.length > 0 ? scene : placed(defined.filter((name) => !this.copied.has(name)));
    if (all.length === 0) throw tokens.error(`there is no POLYGON_LIST or BOX. ${this.missingCure()}`);
    return all;
  }

  private missingCure(): string {
    return this.includes
      ? 'INCLUDE_FILE is not followed: give the file that holds the geometry.'
      : 'Give the MDL file that defines the geometry.';
  }

  private existing(): readonly Placed[] {
    let name = this.tokens.take();
    while (this.tokens.accept('.')) name += `.${this.tokens.take()}`;
    const found = this.objects.get(name);
    if (!found) throw this.tokens.error(`the object ${quote(name)} is not defined above. ${this.missingCure()}`);
    if (this.tokens.ahead !== '[') this.copied.add(name);
    return found;
  }

  /** Inside an object a region is `name { … }`, and outside it is `object[name] { … }`. */
  private readRegions(own?: MdlSurface): void {
    const { tokens } = this;
    for (tokens.expect('{'); !tokens.accept('}');) {
      const surface = own ?? this.existing()[0]?.surface;
      if (!surface) throw tokens.error('a region needs a POLYGON_LIST or a BOX. Name one.');
      const name = own ? tokens.take() : tokens.list(() => tokens.take())[0];
      tokens.limit(++this.names, 'names');
      const members = readSelection(tokens, surface);
      tokens.limit((this.members += members.length), 'indices');
      surface.regions.set(name, members);
    }
  }

  private readMotion(word: string): Motion {
    const { tokens } = this;
    tokens.expect('=');
    const factor = word === 'SCALE' && tokens.ahead !== '[' ? tokens.number() : undefined;
    const vector = factor === undefined ? tokens.vector() : ([factor, factor, factor] as const);
    if (word === 'TRANSLATE') return (point) => add(point, vector);
    if (word === 'SCALE') return ([x, y, z]) => [x * vector[0], y * vector[1], z * vector[2]];
    tokens.expect(',');
    return turn(vector, tokens.number());
  }

  private readObject(path: readonly string[]): Placed[] {
    const { tokens } = this;
    const [name, kind] = [path.at(-1)!, tokens.take()];
    const isCopy = kind === 'OBJECT' && tokens.ahead !== '{';
    const held: Placed[] = isCopy ? this.existing().map((part) => ({ ...part, path: part.path.slice(1) })) : [];
    tokens.expect('{');
    const surface = kind === 'OBJECT' ? undefined : (kind === 'BOX' ? readBox : readPolygonList)(tokens);
    if (surface) held.push({ path: [], surface, motions: [] });
    const motions: Motion[] = [];
    while (!tokens.accept('}')) {
      const word = tokens.take();
      if (['TRANSLATE', 'SCALE', 'ROTATE'].includes(word)) motions.push(this.readMotion(word));
      else if (surface && word === 'DEFINE_SURFACE_REGIONS') this.readRegions(surface);
      else if (surface && word === 'REMOVE_ELEMENTS') surface.removed = readSelection(tokens, surface);
      else if (word === '{') tokens.skipBlock();
      else if (KINDS.includes(tokens.ahead)) {
        if (path.length > DEEPEST) throw tokens.error(`objects are nested over ${DEEPEST} deep. Close their braces.`);
        held.push(...this.readObject([...path, word]));
      }
    }
    // Copies of copies double with each line.
    tokens.limit((this.names += held.length), 'names');
    const placed = held.map((part) => ({
      ...part,
      path: [name, ...part.path],
      motions: [...part.motions, ...motions],
    }));
    if (placed.some((part) => part.motions.length > DEEPEST))
      throw tokens.error(`an object is moved over ${DEEPEST} times. Combine the motions.`);
    this.objects.set(path.join('.'), placed);
    return placed;
  }
}

/** Objects become pieces and regions become parts. Among several objects, each is also a part. */
export function readMdl(bytes: Buffer, file: string): MeshFile {
  const tokens = new Tokens(decodeText(bytes, file), file);
  const scene = new MdlReader(tokens).read();
  const total = (count: (surface: MdlSurface) => number): number =>
    scene.reduce((sum, { surface }) => sum + count(surface), 0);
  tokens.limit(
    total((surface) => surface.faces.length),
    'faces',
  );
  tokens.limit(
    total((surface) => surface.vertices.length / 3),
    'vertices',
  );
  const [vertices, faces, lists]: [number[], Face[], NameLists] = [[], [], new NameLists(tokens)];
  const ownNames = scene.map(({ path }) => path.at(-1)!);
  scene.forEach(({ path, surface, motions }, k) => {
    const object = ownNames.indexOf(ownNames[k]) === ownNames.lastIndexOf(ownNames[k]) ? ownNames[k] : path.join('.');
    const first = vertices.length / 3;
    for (let v = 0; v < surface.vertices.length / 3; v++)
      vertices.push(...moved(pointAt(surface.vertices, v), motions));
    const parts = surface.faces.map(() => (scene.length > 1 ? lists.with(undefined, object) : undefined));
    for (const [region, members] of surface.regions) for (const f of members) parts[f] = lists.with(parts[f], region);
    const removed = new Set(surface.removed);
    surface.faces.forEach((corners, f) => {
      if (!removed.has(f)) faces.push({ corners: corners.map((corner) => first + corner), parts: parts[f], object });
    });
  });
  if (!vertices.every(Number.isFinite))
    throw tokens.error('a ROTATE has no axis, or a SCALE is too large. Mend the transformation.');
  return { format: 'MCell MDL', vertices, faces };
}
