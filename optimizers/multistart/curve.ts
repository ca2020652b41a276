/** The lowest energy after some effort. */
export type CurvePoint = readonly [effort: number, energy: number];

/** A falling curve that keeps its ends and, in between, a point each time the effort has grown by a set factor. */
export class Curve {
  readonly points: CurvePoint[] = [];

  constructor(private readonly growth: number) {}

  add(effort: number, energy: number): void {
    const { points } = this;
    if (!(energy < (points.at(-1)?.[1] ?? Infinity))) return;
    if (points.length > 1 && points[points.length - 1][0] <= this.growth * points[points.length - 2][0]) points.pop();
    points.push([effort, energy]);
  }
}
