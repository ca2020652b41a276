import { join } from 'node:path';
import * as z from 'zod';
import type { SolveFields } from '../api/fields.ts';
import { FORMAT_VERSION } from '../api/results.ts';
import { readJson } from './disk.ts';
import type { RunFolder } from './folder.ts';

/** What the pictures of `solve` show. It is large, so it is kept apart from the result. */
const FIELDS = 'fields.json';

const vector = z.tuple([z.number(), z.number(), z.number()]);
const mesh = z.object({
  vertices: z.array(z.number()),
  triangles: z.array(z.int().min(0)),
  values: z.array(z.number()),
});

const isWhole = ({ vertices, triangles, values }: z.output<typeof mesh>): boolean =>
  vertices.length === 3 * values.length &&
  triangles.length % 3 === 0 &&
  triangles.every((vertex) => vertex < values.length);

const fieldsSchema: z.ZodType<SolveFields> = z.object({
  slice: mesh.extend({ origin: vector, axes: z.tuple([vector, vector, vector]) }).refine(isWhole),
  wall: mesh.refine(isWhole),
  absorbers: z.array(mesh.refine(isWhole)),
});

export const writeFields = (folder: RunFolder, fields: SolveFields): void =>
  folder.write(FIELDS, `${JSON.stringify(fields)}\n`);

export const readFields = (directory: string): SolveFields | undefined =>
  readJson(join(directory, FIELDS), fieldsSchema, FORMAT_VERSION);
