import type { MeshFile } from '../mesh/mesh.ts';
import { readGmsh } from './gmsh/index.ts';
import { readMdl } from './mdl/index.ts';
import { readObj } from './obj.ts';
import { readOff } from './off.ts';
import { readPly } from './ply.ts';
import { readStl } from './stl.ts';

const READERS = { stl: readStl, obj: readObj, ply: readPly, off: readOff, msh: readGmsh, mdl: readMdl };

export type MeshExtension = keyof typeof READERS;

/** The vertices and faces of a mesh file, as written: nothing is checked but the format. */
export const parseMesh = (bytes: Buffer, extension: MeshExtension, file: string): MeshFile =>
  READERS[extension](bytes, file);
