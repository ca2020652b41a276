/** One quantity at successive orders, the latest first. */
export type History = readonly { readonly order: number; readonly value: number }[];

/** Errors fall like order^(−4λ) beside an edge where the solution goes like r^λ. Graded panels make 4λ about this. */
const RATE = 4;
/** A ratio of two changes above this is taken for chance, not for the rate of convergence. */
const SLOWEST_RATIO = 0.8;
/** Errors that fall like a power of the order leave more than a geometric series. This covers powers down to 1.5. */
const TAIL_MARGIN = 2.5;
/** The most that the change before the last counts for. */
const MOST_OF_EARLIER = 0.4;

/**
 * The error of the latest value, as the largest of three figures: the last change; the rest of a geometric
 * series through the last two changes, with a margin; and, since two values can agree by chance, twice what the change before
 * leaves at the usual rate.
 *
 * @param overshoots The values may pass the limit and turn back, so that both changes count in full.
 */
export function errorEstimate([latest, previous, earlier]: History, overshoots = false): number {
  if (!previous) return Infinity;
  const change = Math.abs(latest.value - previous.value);
  if (!earlier) return TAIL_MARGIN * change;
  const before = Math.abs(previous.value - earlier.value);
  const ratio = change < SLOWEST_RATIO * before ? change / before : SLOWEST_RATIO;
  const left = latest.order ** -RATE / (earlier.order ** -RATE - previous.order ** -RATE);
  const least = overshoots ? change + before : change;
  return Math.max(least, (TAIL_MARGIN * ratio * change) / (1 - ratio), Math.min(MOST_OF_EARLIER, 2 * left) * before);
}
