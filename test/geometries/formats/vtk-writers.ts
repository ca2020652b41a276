import { deflateSync } from 'node:zlib';
import { pack } from './writers.ts';

/** Writers of VTK files, from `{ vertices, faces, type, regions }`. `type` is a cell type or a list of polygonal data. */
const endsOf = (faces) => faces.map((_, k) => faces.slice(0, k + 1).flat().length);

export function legacyVtk({ vertices, faces, type = 'Polys', regions }, { version = '4.2', binary = false } = {}) {
  const data = (kind, values) => (binary ? [[kind, ...values], '\n'] : [`${values.join(' ')}\n`]);
  const section = { Polys: 'POLYGONS', Strips: 'TRIANGLE_STRIPS' }[type] ?? 'CELLS';
  const size = faces.flat().length;
  const cells =
    version === '4.2'
      ? [
          `${section} ${faces.length} ${size + faces.length}\n`,
          ...data(
            'Int32',
            faces.flatMap((face) => [face.length, ...face]),
          ),
        ]
      : [
          `${section} ${faces.length + 1} ${size}\nOFFSETS vtktypeint64\n`,
          ...data('BigInt64', [0, ...endsOf(faces)]),
          'CONNECTIVITY vtktypeint32\n',
          ...data('Int32', faces.flat()),
        ];
  const regionHead =
    version === '4.2'
      ? 'SCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n'
      : `FIELD FieldData 1\ngmsh:physical 1 ${faces.length} int\n`;
  return pack(false, [
    `# vtk DataFile Version ${version}\nPOINTS 1 float\n${binary ? 'BINARY' : 'ASCII'}\n`,
    `DATASET ${section === 'CELLS' ? 'UNSTRUCTURED_GRID' : 'POLYDATA'}\nFIELD FieldData 1\nTIME 1 1 double\n`,
    ...data('Float64', [0.25]),
    `POINTS ${vertices.length} double\n`,
    ...data('Float64', vertices.flat()),
    'METADATA\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 0 1.5\n\n',
    ...cells,
    ...(section === 'CELLS'
      ? [
          `CELL_TYPES ${faces.length}\n`,
          ...data(
            'Int32',
            faces.map(() => type),
          ),
        ]
      : []),
    ...(regions ? [`CELL_DATA ${faces.length}\n${regionHead}`, ...data('Int32', regions)] : []),
  ]);
}

/** An LZ4 block that copies each run of equal bytes from the byte before it. */
function lz4(bytes) {
  const more = (length) =>
    length < 15 ? [] : [...Array(Math.floor((length - 15) / 255)).fill(255), (length - 15) % 255];
  const out = [];
  let from = 0;
  for (const { index, 0: run } of bytes.toString('latin1', 0, bytes.length - 5).matchAll(/(.)\1{4,}/gs)) {
    const [literals, copied] = [bytes.subarray(from, index + 1), run.length - 5];
    out.push(
      16 * Math.min(15, literals.length) + Math.min(15, copied),
      ...more(literals.length),
      ...literals,
      1,
      0,
      ...more(copied),
    );
    from = index + run.length;
  }
  return Buffer.from([
    ...out,
    16 * Math.min(15, bytes.length - from),
    ...more(bytes.length - from),
    ...bytes.subarray(from),
  ]);
}

const BLOCK = 96;

/** `format` is ascii, binary, raw or base64; the last two are appended. */
export function xmlVtk(pieces, { format = 'ascii', compressor, wide = false, little = true, together = false } = {}) {
  const header = (...values) => pack(little, [[wide ? 'BigUint64' : 'Uint32', ...values]]);
  const encode = (bytes) => {
    if (!compressor) return together ? [Buffer.concat([header(bytes.length), bytes])] : [header(bytes.length), bytes];
    const blocks = Array.from({ length: Math.ceil(bytes.length / BLOCK) }, (_, k) =>
      (compressor === 'ZLib' ? deflateSync : lz4)(bytes.subarray(k * BLOCK, (k + 1) * BLOCK)),
    );
    return [
      header(blocks.length, BLOCK, bytes.length % BLOCK, ...blocks.map(({ length }) => length)),
      Buffer.concat(blocks),
    ];
  };
  let appended = '';
  const array = (name, type, values) => {
    const tag = `<DataArray type="${type}" Name="${name}"`;
    if (format === 'ascii')
      return `${tag} format="ascii">\n${values.join(' ')}\n<InformationKey><Value>7</Value></InformationKey></DataArray>`;
    const bytes = pack(little, [[{ Int64: 'BigInt64', UInt8: 'Uint8' }[type] ?? type, ...values]]);
    const text = encode(bytes)
      .map((part) => part.toString(format === 'raw' ? 'latin1' : 'base64'))
      .join('');
    if (format === 'binary') return `${tag} format="binary">\n  ${text}\n</DataArray>`;
    return `${tag} format="appended" offset="${(appended += text).length - text.length}"/>`;
  };
  const kind = typeof pieces[0].type === 'number' ? 'UnstructuredGrid' : 'PolyData';
  const body = pieces.map(({ vertices, faces, type = 'Polys', regions }) => {
    const section = kind === 'PolyData' ? type : 'Cells';
    return `<Piece NumberOfPoints="${vertices.length}" NumberOf${section}="${faces.length}">
<CellData>${regions ? array('MaterialID', 'Int32', regions) : ''}</CellData>
<Points>${array('Points', 'Float64', vertices.flat())}</Points>
<${section}>${array('connectivity', 'Int64', faces.flat())}${array('offsets', 'Int32', endsOf(faces))}
${
  kind === 'PolyData'
    ? ''
    : array(
        'types',
        'UInt8',
        faces.map(() => type),
      )
}</${section}></Piece>`;
  });
  return Buffer.from(
    `<?xml version="1.0"?>
<VTKFile type="${kind}" byte_order="${little ? 'Little' : 'Big'}Endian"${wide ? ' header_type="UInt64"' : ''}${compressor ? ` compressor="vtk${compressor}DataCompressor"` : ''}>
<!-- a test --><${kind}>${body.join('\n')}</${kind}>
${appended && `<AppendedData encoding="${format}">\n  _${appended}\n</AppendedData>`}</VTKFile>\n`,
    'latin1',
  );
}
