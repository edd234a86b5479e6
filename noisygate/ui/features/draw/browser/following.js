// In a drawing that is taller than its frame, the skills stay in view while the questions scroll.

import { sizeOf } from "./placing.js";

const MARGIN = 50;

function extent(values) {
  return values.reduce(
    ([least, most], value) => [Math.min(least, value), Math.max(most, value)],
    [Infinity, -Infinity],
  );
}

/**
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
  if (!ids.size || last - first < viewBottom - viewTop - 2 * MARGIN || others.some(isInTheWay)) return null;
  // A column that is itself too tall scrolls until its far end is in view.
  const [low, high] = extent([viewTop + MARGIN - top, viewBottom - MARGIN - bottom]);
  const wanted = Math.max(low, Math.min(0, high));
  const shift = Math.max(Math.min(0, first - top), Math.min(wanted, Math.max(0, last - bottom)));
  return { ids, shift: Math.round(shift) };
}
