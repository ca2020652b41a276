import { quote } from '../../../core/text/quote.ts';
import { decodeText } from '../../text/file.ts';
import { Elements } from '../cells/elements.ts';
import type { ElementType } from '../cells/types.ts';
import { wallOf } from '../cells/wall.ts';
import type { ParsedMesh, Piece } from '../records/parsed.ts';
import { BinaryRecords } from '../records/binary.ts';
import { CUT_OFF, type Records, type Scalar } from '../records/records.ts';
import { TextRecords } from '../records/text.ts';
import { PARTITIONED, PhysicalGroups } from './groups.ts';
import { gmshType } from './types.ts';

const DATA = ['physicalnames', 'nodes', 'parametricnodes', 'elements'];

/** Reads the nodes, elements and physical groups of formats 2.2 and 4.1, and passes over the other sections. */
class GmshReader {
  private readonly indexOfTag = new Map<number, number>();
  private readonly groups: PhysicalGroups;
  private version = '';
  /** The type that format 4.1 calls size_t. */
  private size: Scalar = 'uint64';

  constructor(
    private readonly records: Records,
    private readonly elements: Elements,
  ) {
    this.groups = new PhysicalGroups(records, elements.lists);
  }

  /** Fills the elements, and returns the name of the format. */
  read(): string {
    for (let line = this.line(); line !== undefined; line = this.line()) {
      if (!line.startsWith('$')) continue;
      const section = line.slice(1).toLowerCase();
      const isData = DATA.includes(section) || (section === 'entities' && this.version === '4.1');
      if (section === 'partitionedentities') throw this.records.error(PARTITIONED);
      if (section === 'meshformat') this.readFormat();
      else if (!this.version) continue;
      else if (isData) this.readSection(section);
      this.close(line.slice(1), isData);
    }
    if (!this.version)
      throw this.records.error('there is no $MeshFormat section. Save the mesh from Gmsh in format 2.2 or 4.1.');
    return `${this.records instanceof BinaryRecords ? 'binary' : 'ASCII'} Gmsh ${this.version}`;
  }

  /** A count or a section's name, without a comment after it. */
  private line(): string | undefined {
    return this.records
      .textLine()
      ?.replace(/\s(\/\/|[#%!]).*/, '')
      .trim();
  }

  private close(section: string, atOnce: boolean): void {
    for (let line = this.line(); line?.toLowerCase() !== `$end${section.toLowerCase()}`; line = this.line()) {
      if (line === undefined) throw this.records.error(`the file ends without ${quote(`$End${section}`)}. ${CUT_OFF}`);
      if (atOnce)
        throw this.records.error(`the section $${section} holds more than its header claims. Export the mesh again.`);
    }
  }

  private readFormat(): void {
    const { records } = this;
    const [version = '', , width] = (this.line() ?? '').split(/\s+/);
    if (!/^(2(\.[012])?|4\.1)$/.test(version)) {
      throw records.error(
        `Gmsh format ${quote(version)} is not read. Save the mesh as 4.1 or 2.2: gmsh FILE -save -format msh41.`,
      );
    }
    this.version = version;
    if (width === '4') this.size = 'uint32';
    // A binary file shows its byte order with the integer 1.
    if (records instanceof BinaryRecords) records.littleEndian = records.number('int32') === 1;
  }

  private readSection(section: string): void {
    const inBlocks = this.version === '4.1';
    if (this.records instanceof TextRecords) this.records.flowing = inBlocks;
    if (section === 'physicalnames') return this.groups.readNames(this.countLine(['int32'], 'names'));
    if (section === 'entities') return this.groups.readEntities(this.size);
    if (section === 'elements') return inBlocks ? this.readElements4() : this.readElements2();
    return inBlocks ? this.readNodes4() : this.readNodes2(section === 'parametricnodes');
  }

  /** Format 2.2 writes its counts as text even in a binary file. */
  private countLine(values: readonly Scalar[], what: string): number {
    const line = this.line() ?? '';
    if (!/^\d+$/.test(line))
      throw this.records.error(`expected the number of ${what} but found ${quote(line)}. ${CUT_OFF}`);
    return this.records.claim(Number(line), values, what);
  }

  private addTag(tag: number): void {
    if (this.indexOfTag.has(tag)) throw this.records.error(`node ${tag} is defined twice. Export the mesh again.`);
    this.records.limit(this.indexOfTag.set(tag, this.indexOfTag.size).size, 'vertices');
  }

  private readNodes2(parametric: boolean): void {
    const records: Records = this.records;
    for (let left = this.countLine(['int32', 'float64', 'float64', 'float64'], 'nodes'); left > 0; left--) {
      records.begin('a node');
      this.addTag(records.whole('int32'));
      records.point(this.elements.vertices, 'float64');
      if (parametric) {
        // The dimension and the tag of the node's entity, then its parameters on a curve or a surface.
        const dimension = records.whole('int32');
        records.skip('int32');
        for (let extra = dimension % 3; extra > 0; extra--) records.skip('float64');
      }
      records.end();
    }
  }

  /** Calls `read` on each block of a section of format 4.1, with the block's dimension, its entity, its third number and its size. */
  private readBlocks(
    what: string,
    least: readonly Scalar[],
    read: (dimension: number, entity: number, kind: number, count: number) => void,
  ): void {
    const records: Records = this.records;
    records.begin(`the counts of ${what}`);
    const blocks = records.claim(records.whole(this.size), ['int32', 'int32', 'int32', this.size], 'blocks');
    records.claim(records.whole(this.size), least, what);
    records.skip(this.size);
    records.skip(this.size);
    for (let block = 0; block < blocks; block++) {
      records.begin(`a block of ${what}`);
      const dimension = records.whole('int32');
      read(
        dimension,
        records.number('int32'),
        records.whole('int32'),
        records.claim(records.whole(this.size), least, what),
      );
    }
  }

  private readNodes4(): void {
    const records: Records = this.records;
    this.readBlocks('nodes', [this.size, 'float64', 'float64', 'float64'], (dimension, _entity, parametric, count) => {
      for (let k = 0; k < count; k++) this.addTag(records.whole(this.size));
      for (let k = 0; k < count; k++) {
        records.begin('a node');
        records.point(this.elements.vertices, 'float64');
        for (let extra = parametric ? dimension : 0; extra > 0; extra--) records.skip('float64');
      }
    });
  }

  private elementType(number: number): ElementType {
    const type = gmshType(number);
    if (type) return type;
    throw this.records.error(
      `elements of type ${number} are not read. Above order 2 they must be complete: mesh again with Mesh.SecondOrderIncomplete = 0.`,
    );
  }

  private readElement(type: ElementType, tagType: Scalar, names?: readonly string[]): void {
    const nodes = Array.from({ length: type.nodes }, () => {
      const tag = this.records.whole(tagType);
      const index = this.indexOfTag.get(tag);
      if (index === undefined)
        throw this.records.error(`an element uses node ${tag}, which the file does not define. Export the mesh again.`);
      return index;
    });
    this.records.end();
    this.elements.add(type, nodes, names);
  }

  private readElements2(): void {
    const records: Records = this.records;
    const binary = records instanceof BinaryRecords;
    for (let left = this.countLine(['int32', 'int32'], 'elements'); left > 0;) {
      // Text has "id type tags" before each element; binary has "type count tags" before a run, and then each id.
      records.begin('an element');
      if (!binary) records.skip('int32');
      const type = this.elementType(records.whole('int32'));
      const run = binary ? records.whole('int32') : 1;
      const tagCount = records.claim(records.whole('int32'), ['int32'], 'tags', 'names');
      for (let k = 0; k < run; k++, left--) {
        if (binary) records.skip('int32');
        const [physical = 0, entity = 0, partitions = 0, ...ids] = Array.from({ length: tagCount }, () =>
          records.number('int32'),
        );
        this.groups.notePartitions(partitions > 0 ? ids : []);
        this.readElement(type, 'int32', this.groups.namesOf(type, entity, physical));
      }
    }
    this.groups.refusePartition();
  }

  private readElements4(): void {
    this.readBlocks('elements', [this.size, this.size], (_dimension, entity, number, count) => {
      const type = this.elementType(number);
      const names = this.groups.namesOf(type, entity);
      for (let k = 0; k < count; k++) {
        this.records.begin('an element');
        this.records.skip(this.size);
        this.readElement(type, this.size, names);
      }
    });
  }
}

export function readGmsh(bytes: Buffer, file: string, piece?: Piece): ParsedMesh {
  const binary = /\$MeshFormat\s+[\d.]+[ \t]+1\s/.exec(bytes.toString('latin1', 0, 4096));
  const records = binary
    ? new BinaryRecords(bytes, file, binary.index)
    : new TextRecords(decodeText(bytes, file), file);
  const elements = new Elements(file);
  return { format: new GmshReader(records, elements).read(), ...wallOf(elements, piece) };
}
