import type { Face } from './mesh.ts';

/** Whether two faces may become one. */
export const sameLabels = (a: Face, b: Face): boolean =>
  a.object === b.object &&
  (a.parts === b.parts ||
    ((a.parts ?? []).length === (b.parts ?? []).length && (a.parts ?? []).every((part) => b.parts?.includes(part))));

/** A face that also stands for its copy: some formats list a face once for each region that holds it. */
export const withPartsOf = (face: Face, copy: Face): Face =>
  copy.parts ? { ...face, parts: [...new Set([...(face.parts ?? []), ...copy.parts])] } : face;
