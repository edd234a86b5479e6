// Places for a node's neighbours, which are laid out for the moment only.

const ONE_SIDE_UP_TO = 10;
const GAP = 130;

/** What it builds on goes to the left, and what uses it to the right. A lone long column takes both sides. */
export function placesAround(board) {
  const {
    node: [width],
    row,
  } = board.props.sizes;
  const distances = board.neighbours();
  const columns = new Map([[0, []]]);
  for (const { id } of board.shownNodes()) {
    if (!columns.has(distances.get(id))) columns.set(distances.get(id), []);
    columns.get(distances.get(id)).push(id);
  }
  const side = columns.has(1) ? 1 : -1;
  const long = columns.size === 2 ? columns.get(side) : [];
  if (long.length > ONE_SIDE_UP_TO) columns.set(-side, long.splice(Math.ceil(long.length / 2)));
  const step = width + (columns.has(2) || columns.has(-2) ? GAP / 4 : GAP);
  /** @type {Array<[string, number[]]>} */
  const places = [...columns].flatMap(([distance, ids]) =>
    ids.map((id, index) => [id, [distance * step, (index - (ids.length - 1) / 2) * row]]),
  );
  return new Map(places);
}
