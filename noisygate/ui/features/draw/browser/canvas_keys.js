// The keyboard on the canvas. help.js lists these keys for the user.

import { hasCtrl, hasModifier } from "../../../core/browser/fields.js";
import { isNode } from "./graph.js";
import { stepThroughTest } from "./needs.js";

export const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const MOVE_STEP = 20;
const PAN_STEP = 60;

export function listenForKeys(canvas) {
  const { root, board, viewport } = canvas;
  /** The node whose links K steps through. */
  let hub = null;

  const currentNode = () => (isNode(board.focused) ? board.focused : null);

  /** The nearest node in a direction, preferring those straight ahead. */
  function nodeTowards([dx, dy]) {
    const current = board.focused;
    const from = current && canvas.places.get(current.id ?? (hub === current.skill ? hub : current.question));
    if (!from) return board.graph.nodes.get([...canvas.places.keys()][0]);
    let best = { id: current.id, cost: Number.POSITIVE_INFINITY };
    for (const [id, [x, y]] of canvas.places) {
      const ahead = (x - from[0]) * dx + (y - from[1]) * dy;
      const cost = ahead + 3 * Math.abs((x - from[0]) * dy - (y - from[1]) * dx);
      if (ahead > 0 && cost < best.cost) best = { id, cost };
    }
    return board.graph.nodes.get(best.id);
  }

  function arrow(event, [dx, dy]) {
    if (event.altKey) return viewport.pan(-dx * PAN_STEP, -dy * PAN_STEP);
    if (hasCtrl(event)) {
      const moved = [...canvas.placesOf(board.selected())];
      if (moved.length)
        canvas.drop(new Map(moved.map(([id, [x, y]]) => [id, [x + dx * MOVE_STEP, y + dy * MOVE_STEP]])));
      return;
    }
    const node = nodeTowards([dx, dy]);
    if (!node) return;
    const others = event.shiftKey ? [...board.selection].filter((key) => key !== node.key) : [];
    board.select([...others, node.key]);
    canvas.reveal(node);
  }

  function nextLink() {
    const current = board.focused;
    if (!current) return;
    hub = current.id ?? (hub === current.skill ? hub : current.question);
    const links = board.graph.linksOf(hub);
    if (links.length) board.select([links[(links.indexOf(current) + 1) % links.length].key]);
  }

  const rename = () =>
    currentNode() && canvas.rename(board.only?.kind === "group" ? board.only : currentNode());
  const turnPage = (way) => viewport.scroll(0, 0.8 * way * root.clientHeight);
  const actions = {
    enter: () => (canvas.source ? canvas.finishLink(currentNode()) : rename()),
    f2: rename,
    escape: () => (canvas.source ? canvas.startLink(null) : board.select([])),
    delete: () => board.removeSelected(),
    backspace: () => board.removeSelected(),
    l: () => canvas.startLink(currentNode()),
    k: nextLink,
    g: () => currentNode()?.group && board.select([currentNode().group.key]),
    " ": (event) => stepThroughTest(canvas, event.shiftKey ? -1 : 1),
    pageup: () => turnPage(-1),
    pagedown: () => turnPage(1),
    f: () => viewport.toggleFit(),
    "+": () => viewport.zoomBy(1.25),
    "=": () => viewport.zoomBy(1.25),
    "-": () => viewport.zoomBy(0.8),
  };

  root.addEventListener("keydown", (event) => {
    if (event.target !== root) return;
    const key = event.key.toLowerCase();
    if (event.key in DIRECTIONS) arrow(event, DIRECTIONS[event.key]);
    else if (hasCtrl(event) && key === "a") board.select(board.shownNodes().map((node) => node.key));
    else if (!hasModifier(event) && key in actions) actions[key](event);
    else return;
    event.preventDefault();
  });
}
