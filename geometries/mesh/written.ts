import type { Face, Mesh } from './mesh.ts';
import type { RepairRecord } from './record.ts';

const nodesOf = ({ corners, middles = [], centre }: Face): number[] => [
  ...corners,
  ...middles,
  ...(centre === undefined ? [] : [centre]),
];

/** The vertices in use, each with every digit, and a face's numbers among them, counted from 1. */
function numbered({ vertices, faces }: Mesh): { points: string[]; numbersOf: (face: Face) => string } {
  const numbers = new Map([...new Set(faces.flatMap(nodesOf))].map((vertex, k) => [vertex, k + 1]));
  return {
    points: [...numbers.keys()].map((k) => `${vertices[3 * k]} ${vertices[3 * k + 1]} ${vertices[3 * k + 2]}`),
    numbersOf: (face) =>
      nodesOf(face)
        .map((node) => numbers.get(node))
        .join(' '),
  };
}

/** OBJ parts names at white space, ends a line at # and continues it after a backslash. */
const objName = (name: string): string => name.replace(/[\s#\\]/g, '_');

function objLines(mesh: Mesh): string[] {
  const { points, numbersOf } = numbered(mesh);
  const lines = points.map((point) => `v ${point}`);
  let group = '';
  for (const face of mesh.faces) {
    const own = (face.parts ?? []).map(objName).join(' ');
    if (own !== group) lines.push(`g ${own || 'default'}`);
    group = own;
    lines.push(`f ${numbersOf(face)}`);
  }
  return lines;
}

/** Gmsh's element types, by their number of nodes. */
const GMSH_TYPES: Readonly<Record<number, number>> = { 3: 2, 4: 3, 6: 9, 8: 16, 9: 10 };

/** Version 2.2, which lists an element once for each physical surface that holds it. */
function gmshLines(mesh: Mesh): string[] {
  const { points, numbersOf } = numbered(mesh);
  const parts = [...new Set(mesh.faces.flatMap(({ parts = [] }) => parts))];
  const elements = mesh.faces.flatMap((face) =>
    (face.parts?.length ? face.parts.map((part) => parts.indexOf(part) + 1) : [0]).map(
      (tag) => `${GMSH_TYPES[nodesOf(face).length]} 2 ${tag} ${tag + 1} ${numbersOf(face)}`,
    ),
  );
  const section = (title: string, lines: readonly string[]): string[] => [
    `$${title}`,
    String(lines.length),
    ...lines,
    `$End${title}`,
  ];
  const indexed = (lines: readonly string[]): string[] => lines.map((line, k) => `${k + 1} ${line}`);
  return [
    ...['$MeshFormat', '2.2 0 8', '$EndMeshFormat'],
    ...section(
      'PhysicalNames',
      parts.map((part, k) => `2 ${k + 1} "${part.replace(/["\r\n]/g, '_')}"`),
    ),
    ...section('Nodes', indexed(points)),
    ...section('Elements', indexed(elements)),
  ];
}

/** The writer of a wall with its parts: OBJ, or Gmsh for second-order elements. There is none for higher orders. */
export function meshWriter(mesh: Mesh): RepairRecord['repairedMesh'] {
  if (mesh.faces.some((face) => face.lattice)) return undefined;
  const [fileName, linesOf] = mesh.faces.some((face) => face.middles)
    ? ['repaired.msh', gmshLines]
    : ['repaired.obj', objLines];
  return () => ({ fileName, text: `${linesOf(mesh).join('\n')}\n` });
}
