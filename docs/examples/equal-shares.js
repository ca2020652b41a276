// Traps that catch equal shares of the molecules, and of such placements a fast one. It needs --radius.
// A scatter of 1% about the even share costs as much as 1% of the time; a larger weight evens the shares further.
const WEIGHT = 100;

export default (points, context) => {
  const { shares, meanTime } = context.capture(points);
  if (!shares) throw new Error('shares need --radius');
  const spread = shares.reduce((sum, share) => sum + (points.length * share - 1) ** 2, 0) / points.length;
  return meanTime * (1 + WEIGHT * spread);
};
