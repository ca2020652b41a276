import type { Body } from '../../core/geometry/body.ts';
import { pointAt, type Vec3 } from '../../core/geometry/vector.ts';
import { releaseField, windowField, windowPairs } from '../../core/green/faceted/fields.ts';
import { type Disc, type Imprints, imprintsOn } from '../../core/green/faceted/imprint.ts';
import { type ResponseTable, TabulatedWall } from '../../core/green/faceted/table.ts';
import type { Objective } from '../../core/objective.ts';
import type { Discs } from '../kinetics/absorbers.ts';
import { Flux } from '../kinetics/flux.ts';
import { weightedEnergy } from '../reciprocity.ts';
import type { GreenSurrogate } from '../traits.ts';

export interface FacetedSurrogate extends GreenSurrogate {
  readonly kind: 'faceted';
  readonly discs: Discs;
  readonly table: ResponseTable;
}

export const discAt = ({ radii, logarithms }: Discs, j: number): Disc => ({
  radius: radii[j],
  meanLog: Math.log(radii[j]) + logarithms[j],
});

interface Placed {
  readonly site: Vec3;
  readonly imprints: Imprints;
  readonly response: Float64Array;
}

/** The energy or the time of windows on a response table. */
export class FacetedObjective implements Objective {
  private readonly wall: TabulatedWall;
  private readonly flux?: Flux;
  /** Where each window was last. Differences of the gradient move one at a time. */
  private readonly placed: Placed[] = [];

  constructor(
    private readonly model: FacetedSurrogate,
    body: Body,
  ) {
    this.wall = new TabulatedWall(model.table, body);
    this.flux = model.time && new Flux(model.time.leading);
  }

  evaluate(x: Float64Array, gradient?: Float64Array): number {
    const [{ discs, table, time }, { flux }] = [this.model, this];
    const placed = discs.radii.map((_, j) => this.place(pointAt(x, j), j));
    const [windows, responses] = [placed.map(({ imprints }) => imprints), placed.map(({ response }) => response)];
    if (flux) {
      const pairs = windowPairs(windows, responses);
      const release = time?.from && table.release && releaseField(windows, table.release);
      return flux.solve(pairs.matrix, release?.potential) ? flux.evaluate(pairs.field, release, gradient) : Infinity;
    }
    const total = new Float64Array(responses[0].length);
    discs.weights.forEach((weight, j) => {
      const response = responses[j];
      for (let i = 0; i < total.length; i++) total[i] += weight * response[i];
    });
    return weightedEnergy(discs.weights, windowField(windows, discs.weights, total), gradient);
  }

  private place(site: Vec3, j: number): Placed {
    if (this.placed[j]?.site.every((value, c) => value === site[c])) return this.placed[j];
    const imprints = imprintsOn(this.wall, site, discAt(this.model.discs, j));
    return (this.placed[j] = { site, imprints, response: this.wall.response(imprints.own) });
  }
}
