// Where nodes go: new ones, a node's neighbours, and skills that follow the view.
// Python's layout places a whole model; this only continues a drawing.

export const COLUMN_STEP = 460;
const CLEARANCE = 6;

const ONE_SIDE_UP_TO = 10;
const NEIGHBOUR_GAP = 130;

const VIEW_MARGIN = 50;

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

/**
 * Places for the centre's neighbours, which are laid out for the moment only. What it builds on goes to the
 * left, and what uses it to the right. A lone long column takes both sides.
 */
export function placesAround(board) {
  const { node, row } = board.props.sizes;
  const distances = board.neighbours();
  const columns = new Map([[0, []]]);
  for (const { id } of board.shownNodes()) {
    if (!columns.has(distances.get(id))) columns.set(distances.get(id), []);
    columns.get(distances.get(id)).push(id);
  }
  const side = columns.has(1) ? 1 : -1;
  const long = columns.size === 2 ? columns.get(side) : [];
  if (long.length > ONE_SIDE_UP_TO) columns.set(-side, long.splice(Math.ceil(long.length / 2)));
  const step = node[0] + (columns.has(2) || columns.has(-2) ? NEIGHBOUR_GAP / 4 : NEIGHBOUR_GAP);
  /** @type {Array<[string, number[]]>} */
  const places = [...columns].flatMap(([distance, ids]) =>
    ids.map((id, index) => [id, [distance * step, (index - (ids.length - 1) / 2) * row]]),
  );
  return new Map(places);
}

function extent(values) {
  return values.reduce(
    ([least, most], value) => [Math.min(least, value), Math.max(most, value)],
    [Infinity, -Infinity],
  );
}

/**
 * In a drawing that is taller than its frame, the skills stay in view while the questions scroll.
 * {ids, shift}: the skills, and how far down from their `places` to draw them for the `view` [top, bottom].
 * Null if all fits, or if they could run into a question.
 */
export function followingSkills({ graph, props: { sizes } }, places, [viewTop, viewBottom]) {
  const nodes = [...places.keys()].map((id) => graph.nodes.get(id));
  const ids = new Set(
    nodes.filter((node) => node.kind === "skill" && !graph.standsWithQuestions(node)).map(({ id }) => id),
  );
  const others = nodes.filter(({ id }) => !ids.has(id));
  const along = (axis) => extent([...ids].map((id) => places.get(id)[axis]));
  const [[left, right], [top, bottom]] = [along(0), along(1)];
  const [first, last] = extent(others.map(({ id }) => places.get(id)[1]));
  const isInTheWay = (node) => {
    const reach = (sizes.node[0] + sizeOf(node, sizes)[0]) / 2;
    return places.get(node.id)[0] > left - reach && places.get(node.id)[0] < right + reach;
  };
  if (!ids.size || last - first < viewBottom - viewTop - 2 * VIEW_MARGIN || others.some(isInTheWay))
    return null;
  // A column that is itself too tall scrolls until its far end is in view.
  const [low, high] = extent([viewTop + VIEW_MARGIN - top, viewBottom - VIEW_MARGIN - bottom]);
  const wanted = Math.max(low, Math.min(0, high));
  const shift = Math.max(Math.min(0, first - top), Math.min(wanted, Math.max(0, last - bottom)));
  return { ids, shift: Math.round(shift) };
}
