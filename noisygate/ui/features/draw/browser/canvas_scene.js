// Draws the canvas: nodes, links, groups of marks and tick boxes, each as the selection makes it look.
// It holds no state of its own beyond the elements.

import { classNames, el, reconcile, setAttributes, setText, svg } from "../../../core/browser/dom.js";
import { sizeOf } from "./layout.js";
import { counted, shareOf, tagOf, wholePercent } from "./words.js";

const GROUP_PADDING = 5;

const ARROW_LENGTH = 9;
const WIDEST_ARC = 100;
// A link leaves a skill a little below where another arrives, so that a chain reads downwards.
const ARC_OFFSET = 8;

function createNode({ key, id }) {
  const [label, gate, badge, tag] = ["label clamp", "gate", "badge", "tag"].map((name) =>
    el("span", { class: name }),
  );
  const ports = ["left", "right"].map((side) => el("span", { class: `port ${side}`, title: "Drag to link" }));
  const root = el("div", { "data-key": key, "data-id": id }, label, gate, badge, tag, ...ports);
  return { root, label, gate, badge, tag };
}

function createGroup({ key, id }) {
  const [label, worth] = [el("span", { class: "name ellipsis" }), el("span", { class: "worth" })];
  const heading = el("div", { class: "group-heading", "data-key": key }, label, worth);
  return { root: el("div", { "data-id": id }, heading), heading, label, worth };
}

function createLink({ key }) {
  const [line, grip] = [svg("path", { class: "line" }), svg("path", { class: "grip" })];
  return { root: svg("g", { "data-key": key }, grip, line), line, grip };
}

function createTick({ id }) {
  const [box, number] = [el("input", { type: "checkbox", value: id, tabindex: -1 }), el("span")];
  return { root: el("label", { class: "tick" }, number, box), box, number };
}

function arrow(id) {
  const size = { markerWidth: ARROW_LENGTH + 1, markerHeight: 12, markerUnits: "userSpaceOnUse" };
  const head = svg("path", { d: `M0 0L${ARROW_LENGTH + 1} 6L0 12z` });
  return svg("marker", { id, refX: 1, refY: 6, orient: "auto", ...size }, head);
}

function styleOf({ x, y, width, height }) {
  return `left: ${x - width / 2}px; top: ${y - height / 2}px; width: ${width}px; height: ${height}px`;
}

function titleOf(graph, node) {
  if (node.isJunction) return `Any one will do: ${node.label}`;
  if (node.isUnreported) return `${node.label} (not shown in results)`;
  const share = node.kind === "skill" && shareOf(graph, node);
  return share ? `${node.label}: ${share} of all learners` : node.label;
}

export function createScene() {
  const [groupLayer, linkLayer, nodeLayer, tickLayer] = [el("div"), svg("g"), el("div"), el("div")];
  const band = svg("path", { class: "band" });
  const arrows = svg("defs", {}, ...["ng-arrow", "ng-arrow-lit", "ng-arrow-prerequisite"].map(arrow));
  const lines = svg("svg", { "aria-hidden": "true" }, arrows, linkLayer, band);
  const world = el("div", { class: "world" }, groupLayer, lines, nodeLayer, tickLayer);
  const [nodeViews, linkViews, groupViews, tickViews] = [new Map(), new Map(), new Map(), new Map()];
  const byKey = (items) => new Map(items.map((item) => [item.key, item]));

  /** A link's weight, a skill's share or a question's gate, if the item is shown. A slider may `preview` it. */
  function drawNumber(graph, item, preview) {
    const view = (item.kind === "link" ? linkViews : nodeViews).get(item.key);
    if (!view || item.isJunction) return;
    if (item.kind === "link")
      setAttributes(view.line, { "stroke-width": 0.6 + 3.2 * (1 - (preview ?? item.value)) });
    else if (item.kind === "question")
      setText(view.badge, item.links.size > 1 ? item.gate.toUpperCase() : "");
    else setText(view.badge, preview === undefined ? shareOf(graph, item) : wholePercent(preview));
  }

  /**
   * `places` maps the ids to show to their positions, `classesOf` takes any item, and `ticks` lists the tick
   * boxes as {key, id, label, number, isTicked}.
   */
  function draw({ graph, sizes, places, links, groups, ticks, classesOf }) {
    function boxOf(id) {
      const [[x, y], [width, height]] = [places.get(id), sizeOf(graph.nodes.get(id), sizes)];
      return { x, y, width, height };
    }
    const nodes = [...places.keys()].map((id) => graph.nodes.get(id));
    reconcile(nodeLayer, nodeViews, byKey(nodes), createNode);
    reconcile(linkLayer, linkViews, byKey(links), createLink);
    reconcile(groupLayer, groupViews, byKey(groups), createGroup);
    reconcile(tickLayer, tickViews, byKey(ticks), createTick);

    for (const node of nodes) {
      const { root, label, gate, badge, tag } = nodeViews.get(node.key);
      const [isSkill, style] = [node.kind === "skill", styleOf(boxOf(node.id))];
      setAttributes(root, { class: `node ${classesOf(node)}`, style, title: titleOf(graph, node) });
      setText(tag, tagOf(node));
      setText(label, node.isJunction ? "either" : node.label);
      setText(gate, isSkill && !node.isJunction && node.gate === "or" && node.links.size ? "OR" : "");
      setAttributes(badge, { class: `badge ${isSkill ? "prior" : node.gate}` });
      drawNumber(graph, node);
    }
    for (const link of links) {
      const { root, line, grip } = linkViews.get(link.key);
      const d = route(
        boxOf(link.skill),
        boxOf(link.question),
        graph.nodes.get(link.question).kind === "skill",
      );
      setAttributes(root, { class: classesOf(link) });
      drawNumber(graph, link);
      setAttributes(line, { d });
      setAttributes(grip, { d });
    }
    for (const group of groups) {
      const { root, heading, label, worth } = groupViews.get(group.key);
      const [first, last] = [boxOf(group.steps[0]), boxOf(group.steps.at(-1))];
      const top = first.y - first.height / 2 - sizes.heading + GROUP_PADDING;
      const height = last.y + last.height / 2 + GROUP_PADDING - top;
      const style = styleOf({
        x: first.x,
        y: top + height / 2,
        width: first.width + 2 * GROUP_PADDING,
        height,
      });
      setAttributes(root, { class: classesOf(group), style });
      setAttributes(heading, { title: group.label });
      setText(label, group.label);
      setText(worth, counted(group.steps.length, "mark"));
    }
    for (const tick of ticks) {
      const { root, box, number } = tickViews.get(tick.key);
      const { x, y, width } = boxOf(tick.id);
      setAttributes(root, { style: `left: ${x - width / 2}px; top: ${y}px` });
      setAttributes(box, { "aria-label": `Needs ${tick.label}` });
      setText(number, `${tick.number ?? ""}`);
      box.checked = tick.isTicked;
    }
  }

  return {
    world,
    draw,
    drawNumber,
    elementOf: (item) => nodeViews.get(item.key)?.root ?? groupViews.get(item.key)?.heading,
    /** The line of a link being drawn, or the outline of a selection box. An empty path hides it. */
    drawBand: (path) => band.setAttribute("d", path),
  };
}

/**
 * The path of a link between two boxes, each given as {x, y, width, height} about its centre. It joins the
 * facing sides. Of stacked boxes: top and bottom, or with `mayArc` the left sides.
 */
function route(from, to, mayArc) {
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

/** The keys of what a single selected item touches, looking through junctions. */
function litKeys({ graph, only }) {
  if (!only) return new Set();
  const own = only.kind === "group" ? graph.membersOf(only) : [only];
  const links = only.kind === "link" ? own : own.flatMap(({ id }) => graph.linksOf(id));
  const beyond = links.flatMap(({ skill, question }) => {
    const [from, to] = [graph.nodes.get(skill), graph.nodes.get(question)];
    return [
      ...(from.isJunction && from !== only ? from.links.values() : []),
      ...(to.isJunction && to !== only ? to.uses : []),
    ];
  });
  const lit = [...links, ...beyond].flatMap((link) => [
    link,
    graph.nodes.get(link.skill),
    graph.nodes.get(link.question),
  ]);
  return new Set(lit.map((item) => item.key));
}

/** A function from an item to its classes. `isAway` tells a link whose question is out of view. */
export function classifier({ board, source, target }, isAway) {
  const lit = source ? new Set() : litKeys(board);
  const isPrerequisite = (link) => {
    const child = board.graph.nodes.get(link.question);
    return child.kind === "skill" && !child.isJunction;
  };
  return (item) =>
    classNames(
      item.isJunction ? "junction" : item.kind,
      item.isUnreported && !item.isJunction && "unreported",
      item.kind === "link" && isPrerequisite(item) && "prerequisite",
      item.kind === "link" && isAway(item) && "away",
      board.selection.has(item.key) && "selected",
      item.isDefault && "default",
      lit.has(item.key) ? "lit" : lit.size && "dim",
      item.key === source?.key && "source",
      item.key === target?.key && (board.canLink(source, item) ? "target" : "refused"),
    );
}

/** While a question is selected, each skill that is shown has a tick box, and the number to type for it. */
export function ticksOf({ board, places, source }) {
  const { graph, only, typedSkills } = board;
  if (only?.kind !== "question" || source) return [];
  const numbers = new Map(graph.plainSkills().map(({ id }, index) => [id, index + 1]));
  const skills = graph.ofKind("skill").filter(({ id }) => places.has(id));
  return skills.map(({ key, id, label, isJunction }) => {
    const isTicked = ((!isJunction && typedSkills) || only.links).has(id);
    return { key, id, label, isTicked, number: numbers.get(id) };
  });
}
