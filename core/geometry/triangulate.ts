import type { TriangleMesh } from './body.ts';
import type { BodyData } from './body-data.ts';
import { evaluate, X, XU, XV } from './expansion.ts';
import { triangleCorners } from './foot.ts';
import { norm, pointAt } from './vector.ts';

/** Flat charts as they are, and a grid on each curved one, so that a curved wall has about `count` triangles. */
export function triangulateCharts({ series, charts, area }: BodyData, count: number): TriangleMesh {
  const spacing = Math.sqrt((2 * area) / count);
  const jet = new Float64Array(18);
  const vertices: number[] = [];
  const triangles: number[] = [];
  for (let at = 0; at < charts.length; at += 3) {
    const [offset, order, collapsed] = charts.subarray(at, at + 3);
    const first = vertices.length / 3;
    if (order === 2) {
      vertices.push(...triangleCorners(series, offset).flat());
      triangles.push(first, first + 1, first + 2);
      continue;
    }
    evaluate(series, offset, order, 0, 0, jet);
    const [rows, columns] = [XU, XV].map((along) =>
      Math.max(1, Math.round((2 * norm(pointAt(jet, along / 3))) / spacing)),
    );
    for (let i = 0; i <= rows; i++) {
      for (let j = 0; j <= columns; j++) {
        evaluate(series, offset, order, (2 * i) / rows - 1, (2 * j) / columns - 1, jet);
        vertices.push(...pointAt(jet, X / 3));
        if (i === rows || j === columns) continue;
        const corner = first + i * (columns + 1) + j;
        const next = corner + columns + 1;
        triangles.push(corner, next, next + 1);
        if (i > 0 || !collapsed) triangles.push(corner, next + 1, corner + 1);
      }
    }
  }
  return { vertices: Float64Array.from(vertices), triangles: Uint32Array.from(triangles) };
}
