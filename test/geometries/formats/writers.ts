/** Writers of each mesh format, from `{ vertices, faces }`. `spell` turns a coordinate into text. */
const lines = (...parts) => `${parts.flat(2).join('\n')}\n`;

/** Packs [type, ...values] groups; the types are DataView's. Strings pass as they are. */
export function pack(littleEndian, groups) {
  const parts = groups.flatMap((group) => {
    if (typeof group === 'string') return Buffer.from(group, 'latin1');
    const [type, ...values] = group;
    return values.map((value) => {
      const view = new DataView(new ArrayBuffer(Number(/\d+/.exec(type)[0]) / 8));
      view[`set${type}`](0, type.startsWith('Big') ? BigInt(value) : value, littleEndian);
      return Buffer.from(view.buffer);
    });
  });
  return Buffer.concat(parts);
}

const plyHeader = (format, { vertices, faces }) =>
  lines(
    'ply',
    `format ${format} 1.0`,
    'comment a test',
    `element vertex ${vertices.length}`,
    ['z', 'x', 'y'].map((axis) => `property double ${axis}`),
    'property uchar red',
    `element face ${faces.length}`,
    'property list uchar int vertex_indices',
    'property list uchar float texcoord',
    'end_header',
  );

/** Gmsh's node tags need not be consecutive. */
const tag = (k) => 3 * k + 5;

export function gmsh22({ vertices, faces, type = 2 }, spell = String) {
  return lines(
    '$MeshFormat',
    '2.2 0 8',
    '$EndMeshFormat',
    '$PhysicalNames',
    '1',
    '2 1 "wall"',
    '$EndPhysicalNames',
    '$Nodes',
    vertices.length,
    vertices.map((point, k) => `${tag(k)} ${point.map(spell).join(' ')}`),
    '$EndNodes',
    '$Elements',
    faces.length + 1,
    `1 15 2 0 1 ${tag(0)}`,
    faces.map((face, k) => `${k + 2} ${type} 2 1 1 ${face.map(tag).join(' ')}`),
    '$EndElements',
  );
}

const gmsh41 = ({ vertices, faces }, spell = String) =>
  lines(
    '$MeshFormat',
    '4.1 0 8',
    '$EndMeshFormat',
    '$Nodes',
    `1 ${vertices.length} 5 ${tag(vertices.length)}`,
    `2 1 1 ${vertices.length}`,
    vertices.map((_, k) => tag(k)),
    vertices.map((point) => `${point.map(spell).join(' ')} 7 7`),
    '$EndNodes',
    '$Elements',
    `1 ${faces.length} 1 ${faces.length}`,
    `2 1 2 ${faces.length}`,
    faces.map((face, k) => `${k + 1} ${face.map(tag).join(' ')}`),
    '$EndElements',
  );

export const TEXT_FORMATS = [
  {
    name: 'ASCII STL',
    extension: 'stl',
    write: ({ vertices, faces }, spell = String) =>
      lines(
        'solid a test',
        faces.map((face) => [
          'facet normal 0 0 0',
          'outer loop',
          ...face.map((k) => `vertex ${vertices[k].map(spell).join(' ')}`),
          'endloop',
          'endfacet',
        ]),
        'endsolid',
      ),
  },
  {
    name: 'OBJ',
    extension: 'obj',
    write: ({ vertices, faces }, spell = String) =>
      lines(
        'o test',
        vertices.map((point) => `v ${point.map(spell).join(' ')}`),
        'vn 0 0 1',
        faces.map((face, f) => `f ${face.map((k) => (f % 2 ? `${k + 1}//1` : k - vertices.length)).join(' ')}`),
      ),
  },
  {
    name: 'OFF',
    extension: 'off',
    write: ({ vertices, faces }, spell = String) =>
      lines(
        'OFF',
        `${vertices.length} ${faces.length} 0`,
        vertices.map((point) => point.map(spell).join(' ')),
        faces.map((face) => `${face.length} ${face.join(' ')} 255 0 0`),
      ),
  },
  {
    name: 'ASCII PLY',
    extension: 'ply',
    write: (mesh, spell = String) =>
      plyHeader('ascii', mesh) +
      lines(
        mesh.vertices.map(([x, y, z]) => `${[z, x, y].map(spell).join(' ')} 9`),
        mesh.faces.map((face) => `${face.length} ${face.join(' ')} 2 0.5 nan`),
      ),
  },
  { name: 'ASCII Gmsh 2.2', extension: 'msh', write: gmsh22 },
  { name: 'ASCII Gmsh 4.1', extension: 'msh', write: gmsh41 },
];

const inBothOrders = (name, extension, groups) =>
  [true, false].map((little) => ({
    name: `${name}, ${little ? 'little' : 'big'}-endian`,
    extension,
    write: (mesh) => pack(little, groups(mesh, little)),
  }));

export const BINARY_FORMATS = [
  {
    name: 'binary STL',
    extension: 'stl',
    write: ({ vertices, faces }) =>
      pack(true, [
        'solid but binary'.padEnd(80),
        ['Uint32', faces.length],
        ...faces.flatMap((face) => [
          ['Float32', NaN, 0, 0, ...face.flatMap((k) => vertices[k])],
          ['Uint16', 0],
        ]),
      ]),
  },
  ...inBothOrders('binary PLY', 'ply', (mesh, little) => [
    plyHeader(`binary_${little ? 'little' : 'big'}_endian`, mesh),
    ...mesh.vertices.flatMap(([x, y, z]) => [
      ['Float64', z, x, y],
      ['Uint8', 9],
    ]),
    ...mesh.faces.flatMap((face) => [
      ['Uint8', face.length],
      ['Int32', ...face],
      ['Uint8', 1],
      ['Float32', NaN],
    ]),
  ]),
  ...inBothOrders('binary Gmsh 2.2', 'msh', ({ vertices, faces }) => [
    '$MeshFormat\n2.2 1 8\n',
    ['Int32', 1],
    `\n$EndMeshFormat\n$Nodes\n${vertices.length}\n`,
    ...vertices.flatMap((point, k) => [
      ['Int32', tag(k)],
      ['Float64', ...point],
    ]),
    `\n$EndNodes\n$Elements\n${faces.length}\n`,
    ['Int32', 2, faces.length, 2],
    ...faces.map((face, k) => ['Int32', k + 1, 1, 1, ...face.map(tag)]),
    '\n$EndElements\n',
  ]),
  ...inBothOrders('binary Gmsh 4.1', 'msh', ({ vertices, faces }) => [
    '$MeshFormat\n4.1 1 8\n',
    ['Int32', 1],
    '\n$EndMeshFormat\n$Entities\n',
    ['BigUint64', 0, 0, 1, 0],
    ['Int32', 1],
    ['Float64', 0, 0, 0, 1, 1, 1],
    ['BigUint64', 1],
    ['Int32', 10],
    ['BigUint64', 1],
    ['Int32', -36],
    '\n$EndEntities\n$Nodes\n',
    ['BigUint64', 1, vertices.length, 5, tag(vertices.length)],
    ['Int32', 2, 1, 0],
    ['BigUint64', vertices.length, ...vertices.map((_, k) => tag(k))],
    ['Float64', ...vertices.flat()],
    '\n$EndNodes\n$Elements\n',
    ['BigUint64', 1, faces.length, 1, faces.length],
    ['Int32', 2, 1, 2],
    ['BigUint64', faces.length, ...faces.flatMap((face, k) => [k + 1, ...face.map(tag)])],
    '\n$EndElements\n',
  ]),
];

/** Unit cubes at these corners, as hexahedra on shared vertices. */
export function voxelHexahedra(origins) {
  const keys = [];
  const vertex = (point) => (keys.includes(point.join()) ? keys.indexOf(point.join()) : keys.push(point.join()) - 1);
  const faces = origins.map((origin) =>
    '000 100 110 010 001 101 111 011'.split(' ').map((step) => vertex(origin.map((x, c) => x + Number(step[c])))),
  );
  return { vertices: keys.map((key) => key.split(',').map(Number)), faces };
}
