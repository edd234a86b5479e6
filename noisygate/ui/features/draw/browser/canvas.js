// The drawing surface. Gestures and keys act on it; the scene draws it.

import { button, el, setText } from "../../../core/browser/dom.js";
import { editInPlace } from "../../../core/browser/fields.js";
import { listenForGestures } from "./canvas_gestures.js";
import { listenForKeys } from "./canvas_keys.js";
import { classifier, createScene, ticksOf } from "./canvas_scene.js";
import { Viewport } from "./canvas_viewport.js";
import { followingSkills, headroomOf, placesAround, sizeOf } from "./layout.js";
import { toggleSkill } from "./needs.js";
import { kindOf, quoted } from "./words.js";

const MOST_ITEMS = 6000;
const MOST_FADED_LINKS = 200;
const ROOM_FOR_TICKS_AND_ARCS = 70;

export class Canvas {
  /** Where each node that is shown is drawn, by id. */
  places = new Map();
  /** The node that a link is being drawn from. */
  source = null;
  /** The node under the pointer that it would go to. */
  target = null;
  /** Places during a drag. */
  dragged = new Map();
  /** The places without a drag, and before the skills follow the view. */
  #resting = new Map();
  #following = null;
  #closeUp = { key: null, places: null };
  #scene = createScene();
  #prompt = el("p", { class: "prompt" });

  constructor(board, camera) {
    this.board = board;
    const label =
      "Canvas. Press S to add a skill, Q to add a question, the arrow keys to select, and ? for help.";
    this.root = el("div", { class: "canvas", role: "application", tabindex: 0, "aria-label": label });
    this.viewport = new Viewport(this.root, this.#scene.world, camera, () => this.#follow());
    this.drawBand = this.#scene.drawBand;
    const zoom = el(
      "div",
      { class: "overlay zoom" },
      button("−", () => this.viewport.zoomBy(0.8), { "aria-label": "Zoom out", class: "for-large" }),
      button("+", () => this.viewport.zoomBy(1.25), { "aria-label": "Zoom in", class: "for-large" }),
      button("Fit", () => this.viewport.toggleFit(), {
        title: "Fit at a size that can be read; again for the whole (F)",
      }),
    );
    this.root.append(this.#scene.world, this.#prompt, this.viewport.thumb, zoom);
    this.root.addEventListener("change", ({ target }) => {
      if (!target.matches(".tick input")) return;
      this.focus();
      toggleSkill(board, target.value);
    });
    listenForGestures(this);
    listenForKeys(this);
    new ResizeObserver(() => this.viewport.refresh()).observe(this.root);
  }

  draw() {
    const { graph, centre } = this.board;
    this.source &&= graph.nodes.get(this.source.id) ?? null;
    const wasCloseUp = this.#closeUp.key;
    this.#resting = !centre && graph.items.size > MOST_ITEMS ? new Map() : this.#restingPlaces();
    this.viewport.measure([...this.#resting].map(([id, place]) => this.#boxOf(id, place)));
    setText(this.#prompt, this.#resting.size ? "" : emptyText(this.board));
    if (wasCloseUp !== this.#closeUp.key) this.viewport.fit(Boolean(centre));
    this.#following = this.#skillsFollowing();
    this.#paint();
  }

  drawNumber(item, preview) {
    this.#scene.drawNumber(this.board.graph, item, preview);
  }

  /** Those that the fields under the drawing are about. */
  questions() {
    return this.board.selected().filter(({ kind }) => kind === "question" || kind === "group");
  }

  hint() {
    return hintOf(this);
  }

  focus() {
    this.root.focus({ preventScroll: true });
  }

  /** Bring an item into sight: just so, or with `closely` in the middle and large enough to read. */
  reveal(item, closely = false) {
    const { id } = this.board.graph.nodeOf(item);
    if (!this.places.has(id)) {
      if (!closely) return;
      this.board.centre = id;
      return this.board.onChange();
    }
    if (closely) this.viewport.centreOn(this.#resting.get(id));
    else if (!this.viewport.shows(this.#boxOf(id, this.places.get(id))))
      this.viewport.reveal(this.#boxOf(id, this.#resting.get(id)));
  }

  add(kind, position) {
    this.rename(this.board.add(kind, undefined, position && [position]));
  }

  rename(item) {
    if (item.isJunction) return;
    this.reveal(item, !this.#scene.elementOf(item));
    const element = this.#scene.elementOf(item);
    if (!element) return;
    editInPlace(element, {
      label: `Name of the ${kindOf(item)}`,
      isName: true,
      text: item.label,
      maxLength: this.board.props.limits.label,
      commit: (text) => this.board.rename(item, text),
      finish: () => this.focus(),
    });
  }

  /** Ask what to add where the pointer is. */
  offerToAdd(pointer) {
    const { left, top } = this.root.getBoundingClientRect();
    const [x, y] = this.viewport.toWorld(pointer).map(Math.round);
    const choices = ["skill", "question"].map((kind) =>
      button(`Add a ${kind} here`, () =>
        this.add(kind, [x, y - (kind === "skill" ? (this.#following?.shift ?? 0) : 0)]),
      ),
    );
    const across = Math.min(pointer.clientX - left, this.root.clientWidth - 170);
    const down = Math.min(pointer.clientY - top, this.root.clientHeight - 80);
    const menu = el("div", { class: "overlay menu", style: `left: ${across}px; top: ${down}px` }, ...choices);
    menu.addEventListener("pointerdown", (event) => event.preventDefault());
    menu.addEventListener("focusout", (event) => menu.contains(event.relatedTarget) || menu.remove());
    this.root.append(menu);
    choices[0].focus();
  }

  /** Start a link from a node, or with null drop it. */
  startLink(source) {
    this.source = source;
    this.target = null;
    this.drawBand("");
    this.board.onChange();
  }

  finishLink(target) {
    const { source } = this;
    this.startLink(null);
    if (target && target.id !== source.id) this.board.link(source, target);
  }

  /** The places of what moves when these items are moved, by id. */
  placesOf(items) {
    const { graph, centre } = this.board;
    const nodes = items
      .filter(({ kind }) => kind !== "link")
      .flatMap((item) => (centre ? item : graph.membersOf(item)));
    return new Map(nodes.filter(({ id }) => this.places.has(id)).map(({ id }) => [id, this.places.get(id)]));
  }

  /** Leave nodes at new places: a map from ids. */
  drop(places) {
    this.dragged = new Map();
    const positions = [...places].map(([id, [x, y]]) => [id, [x, y - this.#shiftOf(id)]]);
    if (!this.board.centre) return this.board.edit({ op: "move", positions: Object.fromEntries(positions) });
    for (const [id, position] of positions) this.#closeUp.places.set(id, position);
    this.draw();
  }

  /** After the view has moved. */
  #follow() {
    const before = this.#following;
    this.#following = this.#skillsFollowing();
    if (before || this.#following) this.#paint();
  }

  #skillsFollowing() {
    return this.viewport.isPlaced ? followingSkills(this.board, this.#resting, this.viewport.span) : null;
  }

  #shiftOf(id) {
    return this.#following?.ids.has(id) ? this.#following.shift : 0;
  }

  #paint() {
    const { graph, centre, props } = this.board;
    const followed = new Map([...this.#resting].map(([id, [x, y]]) => [id, [x, y + this.#shiftOf(id)]]));
    const places = new Map([...followed, ...this.dragged]);
    this.places = places;
    // Links to questions far out of view would only be a fan of steep lines. They fade, and of very many go.
    const [top, bottom] = this.viewport.span;
    const screensAway = ({ question }) => {
      const y = places.get(question)[1];
      const scrolls = this.#following && !this.#following.ids.has(question);
      return scrolls ? Math.max(top - y, y - bottom) / (bottom - top) : 0;
    };
    const isSelected = ({ key, skill }) =>
      [key, graph.nodes.get(skill).key].some((one) => this.board.selection.has(one));
    const links = graph
      .ofKind("link")
      .filter((link) => places.has(link.skill) && places.has(link.question))
      .filter((link, _, all) => all.length <= MOST_FADED_LINKS || screensAway(link) < 1 || isSelected(link));
    const groups = centre || !places.size ? [] : [...graph.groups.values()];
    const classesOf = classifier(this, (link) => screensAway(link) > 0);
    this.#scene.draw({ graph, sizes: props.sizes, places, links, groups, ticks: ticksOf(this), classesOf });
  }

  #boxOf(id, [x, y]) {
    const [node, { sizes }] = [this.board.graph.nodes.get(id), this.board.props];
    const [width, height] = sizeOf(node, sizes);
    return {
      left: x - width / 2 - (node.kind === "skill" ? ROOM_FOR_TICKS_AND_ARCS : 0),
      right: x + width / 2,
      top: y - height / 2 - headroomOf(node, sizes),
      bottom: y + height / 2,
    };
  }

  #restingPlaces() {
    const { centre } = this.board;
    const nodes = this.board.shownNodes();
    const key = centre && JSON.stringify([centre, nodes.map((node) => node.id)]);
    if (key !== this.#closeUp.key) this.#closeUp = { key, places: key && placesAround(this.board) };
    return this.#closeUp.places ?? new Map(nodes.map((node) => [node.id, node.position]));
  }
}

/** What to say in the middle of a canvas with nothing on it. */
function emptyText({ graph }) {
  return graph.nodes.size
    ? "This model is too large to draw whole. Search for a skill or a question, or use the matrix."
    : "Start with “+ Skill”: something that a learner either can or cannot do. Or paste a list, one to a line.";
}

function hintOf({ board: { graph, only, selection }, places, source }) {
  const has = (kind) => graph.ofKind(kind).length > 0;
  if (!places.size) return "";
  if (source) return `Choose what to link ${quoted(source)} to. Escape cancels.`;
  if (!has("skill")) return "Now add the skills that these questions need, with “+ Skill”.";
  if (!has("question")) return "Add more skills, then questions with “+ Question”. A pasted list works too.";
  if (only?.isJunction) return `${only.label}. Drag it onto any other question that needs one of these.`;
  if (only?.kind === "skill")
    return "Drag it onto a question that needs it, or onto a skill that builds on it.";
  if (only?.kind === "group") return "Select a mark to give it its own wording and skills.";
  if (only?.kind === "question")
    return only.links.size || only.group ? "" : "Tick its skills, or type their numbers.";
  return selection.size ? "" : "Select a question to tick the skills that it needs.";
}
