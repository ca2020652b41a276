import { quote } from '../../../core/text/quote.ts';
import type { ElementType } from '../cells/types.ts';
import type { NameLists } from '../records/names.ts';
import { CUT_OFF, type Records, type Scalar } from '../records/records.ts';

export const PARTITIONED =
  'the mesh is partitioned, so the file may hold only a part of the body. Save it whole: in Gmsh, unpartition it or leave out -part.';

/** Gmsh's physical groups. One without a name is called by its number, as is a volume that is in none. */
export class PhysicalGroups {
  private readonly names = new Map<string, string>();
  private readonly ofEntity = new Map<string, number[]>();
  /** The partitions that hold every element so far, if only as a ghost. */
  private everywhere?: number[];

  constructor(
    private readonly records: Records,
    private readonly lists: NameLists,
  ) {}

  /** The lines of `$PhysicalNames`, which are text in a binary file too. */
  readNames(count: number): void {
    for (let left = this.records.limit(count, 'names'); left > 0; left--) {
      const line = this.records.textLine() ?? '';
      // Format 2.0 gives no dimension.
      const found = /^(?:(\d)\s+)?(\d+)\s+"(.*)"/.exec(line);
      if (!found) throw this.records.error(`expected a physical name but found ${quote(line)}. ${CUT_OFF}`);
      for (const dimension of found[1] ?? '23') if (found[3]) this.names.set(`${dimension} ${found[2]}`, found[3]);
    }
  }

  /** The `$Entities` of format 4.1: each has a tag, a box, its physical groups and the entities that bound it. */
  readEntities(size: Scalar): void {
    const { records } = this;
    const tags = (): number[] =>
      Array.from({ length: records.claim(records.whole(size), ['int32'], 'tags', 'elements') }, () =>
        records.number('int32'),
      );
    records.begin('the counts of entities');
    const counts = [0, 1, 2, 3].map(() => records.claim(records.whole(size), ['int32', size], 'entities', 'elements'));
    counts.forEach((count, dimension) => {
      for (let k = 0; k < count; k++) {
        records.begin('an entity');
        const tag = records.number('int32');
        for (let c = dimension > 0 ? 6 : 3; c > 0; c--) records.skip('float64');
        this.ofEntity.set(`${dimension} ${tag}`, tags());
        if (dimension > 0) tags();
      }
    });
  }

  /** Format 2.2 lists an element's partitions among its tags, with a minus sign where it is a ghost. */
  notePartitions(partitions: readonly number[]): void {
    const own = partitions.map(Math.abs).filter((partition) => partition > 0);
    if (own.length > 0) this.everywhere = this.everywhere?.filter((partition) => own.includes(partition)) ?? own;
  }

  /** A file that one partition fills was split off from the others. One that holds them all is the whole body. */
  refusePartition(): void {
    if (this.everywhere?.length) throw this.records.error(PARTITIONED);
  }

  /** The names of an element in an entity. Format 2.2 gives the physical group with the element, or 0. */
  namesOf({ faces }: ElementType, entity: number, physical?: number): readonly string[] | undefined {
    if (faces.length === 0) return undefined;
    const [dimension, word] = faces.length > 1 ? [3, 'volume'] : [2, 'surface'];
    const groups = physical === undefined ? (this.ofEntity.get(`${dimension} ${entity}`) ?? []) : [physical];
    // A minus sign only reverses the entity.
    const names = groups
      .filter((group) => group !== 0)
      .map((group) => this.names.get(`${dimension} ${Math.abs(group)}`) ?? `${word}${Math.abs(group)}`);
    return this.lists.withAll(
      undefined,
      names.length === 0 && dimension === 3 && entity > 0 ? [`entity${entity}`] : names,
    );
  }
}
