import type { Limit } from './limits.ts';

/** Lists of names, of which there is one copy each, so that a million faces share a few and can compare them by identity. */
export class NameLists {
  private readonly longer = new Map<readonly string[] | undefined, Map<string, readonly string[]>>();
  private entries = 0;

  constructor(private readonly reader: { limit(count: number, limit: Limit): unknown }) {}

  /** The list with one more name. */
  with(list: readonly string[] | undefined, name: string): readonly string[] {
    const known = this.longer.get(list) ?? this.longer.set(list, new Map()).get(list)!;
    if (!known.has(name)) {
      this.reader.limit((this.entries += (list?.length ?? 0) + 1), 'overlaps');
      known.set(name, list?.includes(name) ? list : [...(list ?? []), name]);
    }
    return known.get(name)!;
  }

  withAll(list: readonly string[] | undefined, names: readonly string[] = []): readonly string[] | undefined {
    return names.reduce((all, name) => this.with(all, name), list);
  }
}
