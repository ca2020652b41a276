import { add, subtract, type Vec3 } from '../../../core/geometry/vector.ts';
import { quote } from '../../../core/text/quote.ts';
import { decodeText } from '../../text/file.ts';
import { Elements } from '../cells/elements.ts';
import { wallOf } from '../cells/wall.ts';
import { turn } from '../records/motions.ts';
import type { ParsedMesh, Piece } from '../records/parsed.ts';
import { CUT_OFF } from '../records/records.ts';
import { Cards, type Keyword } from './cards.ts';
import { addScopes, type ElementSet, newScope, type Range, type Scope } from './model.ts';
import { abaqusType } from './types.ts';

/** Keywords that make or move nodes and elements by rule. To pass over one would give the wrong body. */
const GENERATORS = ['NGEN', 'NFILL', 'NCOPY', 'NMAP', 'ELGEN', 'ELCOPY'];
const WRITE_OUT = 'Export the mesh with every node and element written out, in one file.';

/** Reads nodes, elements, sets, surfaces, parts and instances, and passes over materials and steps. */
class AbaqusReader {
  readonly warnings: string[] = [];
  private readonly root = newScope('');
  private readonly parts = new Map<string, Scope>();
  private readonly instances = new Map<string, Scope>();
  private scope = this.root;
  private readonly totals = { vertices: 0, elements: 0, indices: 0, names: 0 };

  constructor(private readonly cards: Cards) {}

  /** The scopes that make up the model. */
  read(): Scope[] {
    const { cards } = this;
    for (let keyword = cards.keyword(); keyword; keyword = cards.keyword()) {
      const { name, parameters } = keyword;
      const own = parameters.get('NAME') ?? '';
      this.refuseIndirect(keyword);
      if (name === 'NODE') this.readNodes();
      else if (name === 'ELEMENT') this.readElements(keyword);
      else if (name === 'ELSET') this.readSet(keyword);
      else if (name === 'SURFACE' && /^(ELEMENT)?$/i.test(parameters.get('TYPE') ?? '')) this.readSurface(own);
      else if (name === 'PART') this.parts.set(own.toUpperCase(), (this.scope = newScope(own)));
      else if (name === 'INSTANCE') this.readInstance(own, parameters.get('PART') ?? '');
      else if (name === 'ENDPART' || name === 'ENDINSTANCE') this.scope = this.root;
      else if (name === 'INCLUDE')
        this.warnings.push(
          `*INCLUDE of ${quote(parameters.get('INPUT') ?? '')} is not followed: any mesh in it is left out.`,
        );
    }
    if (this.scope !== this.root) throw cards.error(`the file ends inside ${quote(this.scope.name)}. ${CUT_OFF}`);
    const placed = this.instances.size > 0 ? this.instances : this.parts;
    const scopes = [this.root, ...placed.values()].filter(({ elements }) => elements.size > 0);
    if (scopes.length > 0) return scopes;
    throw cards.error(`there is no *ELEMENT of a surface or a solid. ${WRITE_OUT}`);
  }

  private count(more: number, limit: keyof typeof this.totals): void {
    this.cards.limit((this.totals[limit] += more), limit);
  }

  private refuseIndirect({ name, parameters }: Keyword): void {
    const option = ['NODE', 'ELEMENT'].includes(name)
      ? ['INPUT', 'SYSTEM'].find((key) => !/^R?$/i.test(parameters.get(key) ?? ''))
      : undefined;
    if (option || GENERATORS.includes(name) || (name === 'SYSTEM' && this.cards.data()))
      throw this.cards.error(`*${name}${option ? ` with ${option}` : ''} is not read. ${WRITE_OUT}`);
  }

  private point(fields: readonly string[], first: number): Vec3 {
    return [
      this.cards.number(fields[first]),
      this.cards.number(fields[first + 1]),
      this.cards.number(fields[first + 2]),
    ];
  }

  private readNodes(): void {
    const { cards, scope } = this;
    for (let fields = cards.data(); fields; fields = cards.data()) {
      const label = cards.label(fields[0]);
      if (scope.nodes.has(label)) throw cards.error(`node ${label} is defined twice. Export the mesh again.`);
      this.count(1, 'vertices');
      scope.nodes.set(label, this.point(fields, 1));
    }
  }

  private readElements({ parameters }: Keyword): void {
    const { cards, scope } = this;
    const name = (parameters.get('TYPE') ?? '').toUpperCase();
    const type = abaqusType(name);
    if (!type)
      throw cards.error(
        `elements of type ${quote(name)} are not read. Mesh the body with solids such as C3D10, or shells such as S3.`,
      );
    const set = parameters.get('ELSET') ? this.setIn(scope, parameters.get('ELSET')!) : undefined;
    for (let fields = cards.data(); fields && type.faces.length > 0; fields = cards.data()) {
      for (let more; fields.length <= type.nodes && (more = cards.data());) fields = fields.concat(more);
      if (fields.length !== type.nodes + 1)
        throw cards.error(`a ${name} element needs its number and ${type.nodes} nodes. ${CUT_OFF}`);
      const [label, ...nodes] = fields.map((field) => cards.label(field));
      if (scope.elements.has(label)) throw cards.error(`element ${label} is defined twice. Export the mesh again.`);
      this.count(1, 'elements');
      scope.elements.set(label, { type, nodes });
      set?.ranges.push([label, label, 1]);
    }
  }

  private setIn({ sets }: Scope, name: string): ElementSet {
    const key = name.toUpperCase();
    if (!sets.has(key)) this.count(1, 'names');
    return sets.get(key) ?? sets.set(key, { name, ranges: [], hidden: false }).get(key)!;
  }

  /** The elements that a field names: a number or a set, either of which may follow its instance and a dot. */
  private resolve(field: string, within: Scope): { scope: Scope; ranges: readonly Range[]; set?: ElementSet }[] {
    const dot = field.indexOf('.');
    const instance = dot < 0 ? undefined : this.instances.get(field.slice(0, dot).toUpperCase());
    const [scope, name] = instance ? [instance, field.slice(dot + 1)] : [within, field];
    if (/^\d+$/.test(name)) return [{ scope, ranges: [[Number(name), Number(name), 1]] }];
    return (scope === this.root ? [scope, ...this.instances.values()] : [scope]).flatMap((scope) => {
      const set = scope.sets.get(name.toUpperCase());
      this.count(set?.ranges.length ?? 0, 'indices');
      return set ? [{ scope, ranges: [...set.ranges], set }] : [];
    });
  }

  private readSet({ parameters }: Keyword): void {
    const { cards } = this;
    const within = this.instances.get(parameters.get('INSTANCE')?.toUpperCase() ?? '') ?? this.scope;
    const extend = (scope: Scope, ranges: readonly Range[]): void => {
      const set = this.setIn(scope, parameters.get('ELSET') ?? '');
      set.hidden ||= parameters.has('INTERNAL');
      cards.limit(set.ranges.length + ranges.length, 'elements');
      for (const range of ranges) set.ranges.push(range);
    };
    for (let fields = cards.data(); fields; fields = cards.data()) {
      if (parameters.has('GENERATE'))
        extend(within, [[cards.label(fields[0]), cards.label(fields[1]), cards.label(fields[2] ?? '1') || 1]]);
      else
        for (const field of fields) for (const { scope, ranges } of this.resolve(field, within)) extend(scope, ranges);
    }
  }

  private readSurface(name: string): void {
    this.count(1, 'names');
    for (let fields = this.cards.data(); fields; fields = this.cards.data()) {
      const side = /^S(\d)$/i.exec(fields[1] ?? '');
      for (const { scope, ranges, set } of this.resolve(fields[0] ?? '', this.scope)) {
        if (set && side) set.hidden = true;
        scope.surfaces.push({ name, ranges, side: side ? Number(side[1]) - 1 : undefined });
      }
    }
  }

  /** An instance is shifted, and then turned about the line through two points. */
  private readInstance(name: string, partName: string): void {
    const part = this.parts.get(partName.toUpperCase());
    if (!part) throw this.cards.error(`the part ${quote(partName)} is not defined above. ${WRITE_OUT}`);
    this.count(1, 'names');
    // The part itself has been counted for the first instance.
    if (this.instances.size > 0) {
      this.count(part.nodes.size, 'vertices');
      this.count(part.elements.size, 'elements');
    }
    this.instances.set(name.toUpperCase(), (this.scope = newScope(name, part)));
    const [shift, rotation] = [this.cards.data(), this.cards.data()];
    const offset = this.point(shift ?? [], 0);
    this.scope.motions.push((point) => add(point, offset));
    if (!rotation || this.cards.number(rotation[6]) === 0) return;
    const centre = this.point(rotation, 0);
    const turned = turn(subtract(this.point(rotation, 3), centre), this.cards.number(rotation[6]));
    this.scope.motions.push((point) => add(centre, turned(subtract(point, centre))));
  }
}

export function readAbaqus(bytes: Buffer, file: string, piece?: Piece): ParsedMesh {
  const text = decodeText(bytes, file);
  const reader = new AbaqusReader(new Cards(text, file));
  const elements = new Elements(file);
  addScopes(elements, reader.read());
  // The format has no counts and no closing line, and a part of a solid's elements is a solid too.
  if (/^\s*\d/.test(text.slice(text.lastIndexOf('\n') + 1)))
    reader.warnings.push('The file ends in the middle of a line of data. Check that it is not cut off.');
  const { warnings = [], ...wall } = wallOf(elements, piece);
  return { format: 'Abaqus INP', ...wall, warnings: [...reader.warnings, ...warnings] };
}
