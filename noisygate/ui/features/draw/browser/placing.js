// Where new nodes go. Python's layout places a whole model; this only continues a drawing.

export const COLUMN_STEP = 460;
const CLEARANCE = 6;

export function sizeOf(node, sizes) {
  return node.isJunction ? sizes.junction : sizes.node;
}

/** The room that a node needs above its box: the first mark of a question carries the heading. */
export function headroomOf(node, sizes) {
  return node.group?.steps[0] === node.id ? sizes.heading : 0;
}

/** The first spot at or below `[x, y]` where a box of this size touches no other. */
export function slideDown({ graph, props: { sizes } }, [x, y], size, step) {
  const inColumn = [...graph.nodes.values()].filter(
    (node) => 2 * Math.abs(node.position[0] - x) < size[0] + sizeOf(node, sizes)[0],
  );
  const touches = (node, at) => {
    const reach = (size[1] + sizeOf(node, sizes)[1]) / 2 + CLEARANCE;
    return at < node.position[1] + reach && at > node.position[1] - reach - headroomOf(node, sizes);
  };
  let at = y;
  while (inColumn.some((node) => touches(node, at))) at += step;
  return [x, at];
}

/** Spots under the newest node of the same kind, or beside the other kind. */
export function freeSpots(board, kind, count) {
  const { graph, props } = board;
  const alike = kind === "skill" ? graph.plainSkills() : graph.ofKind(kind);
  const sideways = (kind === "skill" ? -1 : 1) * COLUMN_STEP;
  const other = graph.nodes.values().next().value?.position;
  const first = other ? [other[0] + sideways, other[1]] : [Math.max(0, sideways), 0];
  const spots = [];
  for (let [x, y] = alike.at(-1)?.position ?? first; spots.length < count; y += props.sizes.row) {
    [x, y] = slideDown(board, [x, y], props.sizes.node, props.sizes.row);
    spots.push([x, y]);
  }
  return spots;
}

/** New positions for what stands under `node` in its column, so that all is clear down to the row at `y`. */
export function roomUnder({ graph, props: { sizes } }, node, y) {
  const [x0, y0] = node.position;
  const below = [...graph.nodes.values()].filter(
    (other) =>
      !other.isJunction && Math.abs(other.position[0] - x0) < sizes.node[0] && other.position[1] > y0,
  );
  const shift = below.reduce(
    (most, other) => Math.max(most, y + sizes.row + headroomOf(other, sizes) - other.position[1]),
    0,
  );
  if (!shift) return {};
  const linked = node.kind === "question" ? below.flatMap((other) => [...other.links.keys()]) : [];
  const junctions = linked
    .map((id) => graph.nodes.get(id))
    .filter((one) => one.isJunction && one.position[1] > y0);
  return Object.fromEntries(
    [...below, ...junctions].map(({ id, position }) => [id, [position[0], position[1] + shift]]),
  );
}

/** Positions for marks, one under another. */
export function stacked(steps, [x, y], sizes) {
  return Object.fromEntries(steps.map((id, row) => [id, [x, y + row * sizes.row]]));
}
