import type { Pace } from '../observe.ts';
import { SEARCH_TOLERANCE } from '../local/minimise.ts';
import type { Found } from '../multistart/start.ts';
import { carried, descend } from './follow.ts';
import { coincide, stateOf, type Member, type State } from './state.ts';

/** The lowest minima of each value that are followed to its neighbours. */
const FOLLOWED = 5;

/** A minimum of the surrogate, and where it leads at the value before and the value after. */
interface Node {
  readonly state: State;
  readonly leads: Map<number, Node | undefined>;
}

/** The minima of a family's surrogates, each followed from value to value. */
export class Branches {
  /** For each member, lowest first. */
  private readonly nodes: Node[][];

  constructor(
    private readonly members: readonly Member[],
    private readonly pace: Pace,
  ) {
    this.nodes = members.map(() => []);
  }

  /** The minimum that a placement of member `from` leads to in member `to`. */
  async add(to: number, { x }: Pick<Found, 'x'>, from = to): Promise<State | undefined> {
    return (await this.reach(to, x, from))?.state;
  }

  /** Follows the lowest minima to and fro, until no new one is met. */
  async spread(): Promise<void> {
    const order = [...this.members.keys()];
    for (let sweep = 0, isNew = true; isNew || sweep < 2; sweep++) {
      const step = sweep % 2 ? -1 : 1;
      isNew = false;
      for (const k of (step > 0 ? order : order.toReversed()).slice(0, -1)) {
        for (const node of this.nodes[k].slice(0, FOLLOWED).filter(({ leads }) => !leads.has(step))) {
          node.leads.set(step, await this.reach(k + step, node.state.x, k));
          isNew = true;
        }
      }
    }
  }

  lowest(k: number, count: number): State[] {
    return this.nodes[k].slice(0, count).map(({ state }) => state);
  }

  /** Runs of minima that lead to each other both ways. One that vanishes leads to another, which does not lead back. */
  chains(): State[][] {
    const next = (node: Node, step: number): Node | undefined => {
      const other = node.leads.get(step);
      return other?.leads.get(-step) === node ? other : undefined;
    };
    return this.nodes
      .flatMap((nodes) => nodes.filter((node, rank) => !next(node, -1) && (rank < FOLLOWED || next(node, 1))))
      .map((first) => {
        const chain: State[] = [];
        for (let node: Node | undefined = first; node; node = next(node, 1)) chain.push(node.state);
        return chain;
      });
  }

  private async reach(k: number, x: readonly number[], from: number): Promise<Node | undefined> {
    const member = this.members[k];
    const descent = await carried(member.problem, { x, bounds: this.members[from].problem.body.bounds }, this.pace);
    await descend(descent);
    if (descent.point.energy === Infinity) return undefined;
    const accuracy = Math.max(member.problem.accuracy, 10 * SEARCH_TOLERANCE);
    const bare = stateOf(member, descent.point, accuracy, []);
    const known = this.nodes[k].find(({ state }) => coincide(state, bare));
    if (known) return known;
    const node = { state: stateOf(member, descent.point, accuracy), leads: new Map() };
    this.nodes[k] = [...this.nodes[k], node].sort((a, b) => a.state.energy - b.state.energy);
    return node;
  }
}
