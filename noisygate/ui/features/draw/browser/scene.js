// Draws nodes, links and groups of marks. It holds no state of its own beyond the elements.

import { el, reconcile, setAttributes, setText, svg } from "../../../core/browser/dom.js";
import { sizeOf } from "./placing.js";
import { ARROW_LENGTH, route } from "./routes.js";
import { counted, shareOf, tagOf, wholePercent } from "./words.js";

const GROUP_PADDING = 5;

function createNode({ key, id }) {
  const [label, gate, badge, tag] = ["label", "gate", "badge", "tag"].map((name) =>
    el("span", { class: name }),
  );
  const ports = ["left", "right"].map((side) => el("span", { class: `port ${side}`, title: "Drag to link" }));
  const root = el("div", { "data-key": key, "data-id": id }, label, gate, badge, tag, ...ports);
  return { root, label, gate, badge, tag };
}

function createGroup({ key, id }) {
  const [label, worth] = [el("span", { class: "name" }), el("span", { class: "worth" })];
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
