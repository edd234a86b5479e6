// The path of a link between two boxes, each given as {x, y, width, height} about its centre.

export const ARROW_LENGTH = 9;
const WIDEST_ARC = 100;
// A link leaves a skill a little below where another arrives, so that a chain reads downwards.
const ARC_OFFSET = 8;

/** A curve between the facing sides. Of stacked boxes: between top and bottom, or with `mayArc` on the left. */
export function route(from, to, mayArc) {
  const isStacked = Math.abs(to.x - from.x) < (from.width + to.width) / 2 + 2 * ARROW_LENGTH;
  if (isStacked && mayArc) return arc(from, to);
  const [dx, dy] = isStacked ? [0, Math.sign(to.y - from.y)] : [Math.sign(to.x - from.x), 0];
  const [ax, ay] = [from.x + (dx * from.width) / 2, from.y + (dy * from.height) / 2];
  const [bx, by] = [to.x - dx * (to.width / 2 + ARROW_LENGTH), to.y - dy * (to.height / 2 + ARROW_LENGTH)];
  const bend = Math.abs(isStacked ? by - ay : bx - ax) / 2;
  return `M${ax} ${ay}C${ax + dx * bend} ${ay + dy * bend} ${bx - dx * bend} ${by - dy * bend} ${bx} ${by}`;
}

function arc(from, to) {
  const offset = Math.sign(to.y - from.y) * ARC_OFFSET;
  const [ax, ay] = [from.x - from.width / 2 + 1, from.y + offset];
  const [bx, by] = [to.x - to.width / 2 - ARROW_LENGTH + 1, to.y - offset];
  const out = Math.min(ax, bx) - Math.min(24 + Math.abs(by - ay) / 4, WIDEST_ARC);
  return `M${ax} ${ay}C${out} ${ay} ${out} ${by} ${bx} ${by}`;
}
