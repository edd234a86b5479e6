// Mouse, pen and touch on the canvas. A gesture is {move, end}; it starts once the pointer really moves.

import { hasCtrl } from "../../../core/browser/fields.js";
import { isNode } from "./graph.js";

const DRAG_THRESHOLD = 4;

export function listenForGestures(canvas) {
  const { root, board, viewport } = canvas;
  const pointers = new Map();
  let press = null;

  const itemOf = (element) => board.graph.items.get(element?.closest("[data-key]")?.dataset.key);
  const isOnControl = (event) => event.target.closest("input, .tick, .overlay");

  /** Other than the `except` nodes, which a drag takes along under the pointer. */
  function nodeUnder(event, except) {
    const under = document.elementsFromPoint(event.clientX, event.clientY).map(itemOf);
    return under.find((item) => isNode(item) && !except.includes(item.id)) ?? null;
  }

  function pan(start) {
    let last = start;
    function move(event) {
      viewport.pan(event.clientX - last.clientX, event.clientY - last.clientY);
      last = event;
    }
    return { move };
  }

  function boxSelect(start) {
    const [x1, y1] = viewport.toWorld(start);
    function move(event) {
      const [x2, y2] = viewport.toWorld(event);
      canvas.drawBand(`M${x1} ${y1}H${x2}V${y2}H${x1}z`);
    }
    function end(event) {
      const [x2, y2] = viewport.toWorld(event);
      const inside = [...canvas.places].filter(
        ([, [x, y]]) => (x - x1) * (x - x2) <= 0 && (y - y1) * (y - y2) <= 0,
      );
      canvas.drawBand("");
      board.select(inside.map(([id]) => board.graph.nodes.get(id).key));
    }
    return { move, end };
  }

  function drawLink(node) {
    const from = canvas.places.get(node.id);
    canvas.startLink(node);
    function move(event) {
      canvas.target = nodeUnder(event, [node.id]);
      canvas.drawBand(`M${from}L${viewport.toWorld(event)}`);
      canvas.draw();
    }
    return { move, end: (event) => canvas.finishLink(nodeUnder(event, [node.id])) };
  }

  /** Moves the selection. A lone node that is dropped on another is linked to it, and goes back. */
  function moveNodes(start, item) {
    const items = board.selection.has(item.key) ? board.selected() : [item];
    const origins = [...canvas.placesOf(items)];
    const from = items.filter(({ kind }) => kind !== "link").length === 1 && canvas.places.get(item.id);
    const moving = origins.map(([id]) => id);
    const [x0, y0] = viewport.toWorld(start);
    function move(event) {
      const [x, y] = viewport.toWorld(event);
      canvas.dragged = new Map(
        origins.map(([id, [px, py]]) => [id, [px + x - x0, py + y - y0].map(Math.round)]),
      );
      canvas.target = from ? nodeUnder(event, moving) : null;
      canvas.source = canvas.target && item;
      if (canvas.target) canvas.dragged.clear();
      canvas.drawBand(canvas.target ? `M${from}L${x} ${y}` : "");
      canvas.draw();
    }
    return {
      move,
      end: () => (canvas.target ? canvas.finishLink(canvas.target) : canvas.drop(canvas.dragged)),
    };
  }

  function begin({ start, item }) {
    if (!item || item.kind === "link" || start.button === 1)
      return start.shiftKey ? boxSelect(start) : pan(start);
    return start.target.closest(".port") ? drawLink(item) : moveNodes(start, item);
  }

  function click({ start, item }) {
    if (canvas.source) canvas.finishLink(isNode(item) ? item : null);
    else if (item && (start.shiftKey || hasCtrl(start))) board.toggle(item.key);
    else board.select(item ? [item.key] : []);
  }

  function abandon() {
    press = null;
    canvas.dragged = new Map();
    canvas.startLink(null);
  }

  function pinch(event) {
    const before = pointers.get(event.pointerId);
    const other = [...pointers.values()].find((pointer) => pointer.pointerId !== event.pointerId);
    const gap = (pointer) =>
      Math.hypot(pointer.clientX - other.clientX, pointer.clientY - other.clientY) || 1;
    viewport.zoomBy(gap(event) / gap(before), other);
  }

  root.addEventListener("pointerdown", (event) => {
    if (isOnControl(event) || event.button > 1) return;
    // Taking the focus first commits a name that is still being typed.
    canvas.focus();
    root.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, event);
    const port = event.target.closest(".port");
    if (pointers.size > 1) abandon();
    else press = { start: event, item: itemOf(port ?? event.target), gesture: null };
  });

  root.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    if (pointers.size === 2) pinch(event);
    pointers.set(event.pointerId, event);
    if (!press) return;
    const distance = Math.hypot(event.clientX - press.start.clientX, event.clientY - press.start.clientY);
    if (distance > DRAG_THRESHOLD) press.gesture ??= begin(press);
    press.gesture?.move(event);
  });

  root.addEventListener("pointerup", (event) => {
    pointers.delete(event.pointerId);
    if (press?.gesture) press.gesture.end?.(event);
    else if (press) click(press);
    press = null;
  });

  root.addEventListener("pointercancel", (event) => {
    pointers.delete(event.pointerId);
    abandon();
  });
  root.addEventListener("keydown", (event) => event.key === "Escape" && press && abandon());

  root.addEventListener("dblclick", (event) => {
    if (isOnControl(event)) return;
    const item = itemOf(document.elementFromPoint(event.clientX, event.clientY));
    if (!item) canvas.offerToAdd(event);
    else if (item.kind !== "link") canvas.rename(item);
  });

  root.addEventListener(
    "wheel",
    (event) => {
      const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => (event.deltaMode ? 30 * delta : delta));
      // A pinch on a touchpad arrives as small steps with Ctrl, and a mouse's notch as one large step.
      const isZoom = hasCtrl(event);
      if (isZoom) viewport.zoomBy(Math.exp(-0.01 * Math.max(-20, Math.min(dy, 20))), event);
      if (isZoom || viewport.scroll(dx, dy)) event.preventDefault();
    },
    { passive: false },
  );
}
