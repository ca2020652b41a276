import { readAbaqus } from './abaqus/index.ts';
import { readGmsh } from './gmsh/index.ts';
import { readMdl } from './mdl/index.ts';
import { readObj } from './obj.ts';
import { readOff } from './off.ts';
import { readPly } from './ply.ts';
import type { ParsedMesh, Piece } from './records/parsed.ts';
import { readStl } from './stl.ts';
import { readLegacyVtk } from './vtk/legacy.ts';
import { readXmlVtk } from './vtk/xml.ts';

type Reader = (bytes: Buffer, file: string, piece?: Piece) => ParsedMesh;

/** Programs put either kind of VTK file under any of its extensions. */
const readVtk: Reader = (bytes, file, piece) => {
  const start = bytes.toString('latin1', 0, 8192).replaceAll('\0', '');
  const isLegacy = /vtk DataFile/i.test(start) || !start.includes('<');
  return (isLegacy ? readLegacyVtk : readXmlVtk)(bytes, file, piece);
};

const READERS = {
  stl: readStl,
  obj: readObj,
  ply: readPly,
  off: readOff,
  msh: readGmsh,
  vtk: readVtk,
  vtp: readVtk,
  vtu: readVtk,
  inp: readAbaqus,
  mdl: readMdl,
};

export type MeshExtension = keyof typeof READERS;

/** The vertices and faces of a mesh file, as written: nothing is checked but the format and the limits. */
export function parseMesh(bytes: Buffer, extension: MeshExtension, file: string, piece?: Piece): ParsedMesh {
  const read: Reader = READERS[extension];
  return read(bytes, file, piece);
}
