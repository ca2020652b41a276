import { quote } from '../../../core/text/quote.ts';
import { decodeText } from '../../text/file.ts';
import { BinaryRecords } from '../records/binary.ts';
import type { Limit } from '../records/limits.ts';
import type { ParsedMesh, Piece } from '../records/parsed.ts';
import { CUT_OFF, type Records, type Scalar } from '../records/records.ts';
import { TextRecords } from '../records/text.ts';
import { type CellList, type Grid, gridMesh, NOT_A_MESH, REGION_ARRAY } from './grid.ts';
import { LINE, POLYGON, STRIP, VERTEX } from './types.ts';

const TYPES = new Map<string, Scalar>([
  ['char', 'int8'],
  ['signed_char', 'int8'],
  ['unsigned_char', 'uint8'],
  ['short', 'int16'],
  ['unsigned_short', 'uint16'],
  ['int', 'int32'],
  ['unsigned_int', 'uint32'],
  ['vtkidtype', 'int32'],
  ['long', 'int64'],
  ['unsigned_long', 'uint64'],
  ['float', 'float32'],
  ['double', 'float64'],
  ...(['int8', 'uint8', 'int16', 'uint16', 'int32', 'uint32', 'int64', 'uint64', 'float32', 'float64'] as const).map(
    (type) => [`vtktype${type}`, type] as const,
  ),
]);
/** The lists of polygonal data, in the order in which their cells are numbered. */
const POLYDATA = { VERTICES: VERTEX, LINES: LINE, POLYGONS: POLYGON, TRIANGLE_STRIPS: STRIP };
const SECTION =
  /^(POINTS|CELLS|CELL_TYPES|VERTICES|LINES|POLYGONS|TRIANGLE_STRIPS|CELL_DATA|POINT_DATA)\s+(\d+)(?:\s+(\w+))?$/i;
/** The head of an array with one component: as scalars, or in a field. */
const ARRAY = /^SCALARS\s+(\S+)\s+(\w+)(?:\s+1)?$|^(\S+)\s+1\s+\d+\s+(\w+)$/i;

/** Reads the geometry and the regions, and passes over other data by looking for the next section's line. */
class LegacyReader {
  private readonly lists = new Map<string, Omit<CellList, 'types'>>();
  private ahead?: string;

  constructor(
    private readonly records: Records,
    private readonly hasOffsets: boolean,
  ) {}

  read(): Grid {
    const { records } = this;
    let [points, types, regions]: (Float64Array | undefined)[] = [];
    let cellData: number | undefined;
    this.findDataSet();
    for (let line = this.line(); line !== undefined; line = this.line()) {
      const [, word = '', count, third = ''] = SECTION.exec(line) ?? [];
      const section = word.toUpperCase();
      if (section === 'POINTS') points = this.array(3 * Number(count), third, 'coordinates', 'vertices', 3);
      else if (section === 'CELL_TYPES') types = this.array(Number(count), 'int', 'cell types', 'elements');
      else if (section.endsWith('_DATA')) cellData = section === 'CELL_DATA' ? Number(count) : undefined;
      else if (section) this.lists.set(section, this.cells(Number(count), Number(third)));
      else if (cellData !== undefined) regions ??= this.regions(line, cellData);
    }
    if (!points) throw records.error(`there are no POINTS. ${CUT_OFF}`);
    const lists = Object.entries({ ...POLYDATA, CELLS: types ?? [] }).flatMap(([name, types]): CellList[] => {
      const list = this.lists.get(name);
      if (list && typeof types !== 'number' && types.length !== list.ends.length)
        throw records.error(`there are ${list.ends.length} CELLS but ${types.length} CELL_TYPES. ${CUT_OFF}`);
      return list ? [{ ...list, types }] : [];
    });
    if (regions && regions.length !== lists.reduce((sum, { ends }) => sum + ends.length, 0))
      throw records.error('CELL_DATA does not have one value for each cell. Export the mesh again.');
    return { points, lists, regions };
  }

  private line(): string | undefined {
    const line = this.ahead ?? this.records.textLine();
    this.ahead = undefined;
    return line;
  }

  /** Passes over lines, such as a title or METADATA, up to one that fits. */
  private seek(pattern: RegExp, what: string): string {
    for (let line = this.line(); line !== undefined; line = this.line()) {
      const found = pattern.exec(line);
      if (found) return found[1];
    }
    throw this.records.error(`the file ends without ${what}. ${CUT_OFF}`);
  }

  private findDataSet(): void {
    const kind = this.seek(
      /^DATASET\s+(POLYDATA|\w+_(?:GRID|POINTS))$/i,
      'a line "DATASET POLYDATA" or "DATASET UNSTRUCTURED_GRID"',
    );
    if (!/^(POLYDATA|UNSTRUCTURED_GRID)$/i.test(kind))
      throw this.records.error(`the data set is ${quote(kind)}, which is not a mesh of a body. ${NOT_A_MESH}`);
  }

  private array(count: number, typeName: string, what: string, limit: Limit, width = 1): Float64Array {
    const { records } = this;
    const type = TYPES.get(typeName.toLowerCase());
    if (!type) throw records.error(`${quote(typeName)} is not a VTK type of number. Export the mesh again.`);
    if (!(count >= 0)) throw records.error(`the count of ${what} is missing. ${CUT_OFF}`);
    records.limit(records.claim(count, [type], what) / width, limit);
    const values = new Float64Array(count);
    if (count > 0) records.begin(`the ${what}`);
    for (let k = 0; k < count; k++) values[k] = records.number(type);
    this.ahead = records.textLine();
    if (this.ahead !== undefined && !/^[a-z_]/i.test(this.ahead))
      throw records.error(`there are more ${what} than the ${count} that the header claims. Export the mesh again.`);
    return values;
  }

  /** Version 5 has offsets and indices apart. Before it, each cell's indices follow their count. */
  private cells(count: number, size: number): Omit<CellList, 'types'> {
    const { records } = this;
    const fault = 'the cells do not add up to the size in their header. Export the mesh again.';
    if (this.hasOffsets) {
      if (count === 0) return { ends: [], connectivity: new Float64Array() };
      const offsets = this.array(count, this.seek(/^OFFSETS\s+(\w+)$/i, 'OFFSETS'), 'offsets', 'elements');
      const connectivity = this.array(size, this.seek(/^CONNECTIVITY\s+(\w+)$/i, 'CONNECTIVITY'), 'indices', 'indices');
      if (offsets[0] !== 0 || offsets[count - 1] !== size) throw records.error(fault);
      return { ends: offsets.subarray(1), connectivity };
    }
    const values = this.array(size, 'int', 'indices', 'indices');
    const ends: number[] = [];
    let [from, to] = [0, 0];
    while (from < size) {
      const length = values[from++];
      if (!Number.isInteger(length) || length < 0 || from + length > size) throw records.error(fault);
      values.copyWithin(to, from, (from += length));
      records.limit(ends.push((to += length)), 'elements');
    }
    if (ends.length !== count) throw records.error(fault);
    return { ends, connectivity: values.subarray(0, to) };
  }

  private regions(line: string, count: number): Float64Array | undefined {
    const [, scalars, scalarType, field, fieldType] = ARRAY.exec(line) ?? [];
    if (!REGION_ARRAY.test(scalars ?? field ?? '') || !TYPES.has((scalarType ?? fieldType).toLowerCase()))
      return undefined;
    if (scalars) this.seek(/^(LOOKUP_TABLE)\s/i, 'LOOKUP_TABLE');
    return this.array(count, scalarType ?? fieldType, 'regions', 'elements');
  }
}

export function readLegacyVtk(bytes: Buffer, file: string, piece?: Piece): ParsedMesh {
  const start = bytes.toString('latin1', 0, 4096);
  const isBinary = /^[ \t]*BINARY\s+DATASET\s/im.test(start);
  const text = isBinary ? start : decodeText(bytes, file);
  const records = isBinary ? new BinaryRecords(bytes, file, 0) : new TextRecords(text, file);
  if (records instanceof BinaryRecords) records.littleEndian = false;
  else records.flowing = true;
  const version = /vtk DataFile Version\s+(\d+\.\d+)/i.exec(text.slice(0, 4096))?.[1];
  if (!version) throw records.error('the line "# vtk DataFile Version" is missing. Export the mesh again.');
  const grid = new LegacyReader(records, Number(version) >= 5).read();
  return gridMesh(`${isBinary ? 'binary' : 'ASCII'} VTK ${version}`, [grid], file, piece);
}
