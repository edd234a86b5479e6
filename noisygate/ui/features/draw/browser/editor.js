// The editor: its tools, over either the canvas or the matrix.

import { button, el, setText } from "../../../core/browser/dom.js";
import { hasModifier, isTyping } from "../../../core/browser/fields.js";
import { keptInTab } from "../../../core/browser/memento.js";
import { send } from "../../../core/browser/outbox.js";
import { currentPreview, followPreview, keyOf } from "../../../core/browser/preview.js";
import { addPasted, createAddButtons, takePaste } from "./adding.js";
import { Board } from "./board.js";
import { Canvas } from "./canvas.js";
import { createHelp } from "./help.js";
import { Matrix } from "./matrix.js";
import { createSearch } from "./search.js";
import { createSelectionBar } from "./selection_bar.js";

// Past these a drawing is a tangle, or its skills do not all stay in view, so the matrix opens first.
const MOST_FOR_CANVAS = { links: 200, skills: 13 };
// Up to so many nodes are seen at a glance, and need no tools to find, tidy or zoom.
const MOST_WITHOUT_AIDS = 5;

/** For each model, how it was last looked at, so that a change of page keeps the view and the zoom. */
const memories = new Map();

/** @type {(event: ClipboardEvent) => void} */
let paste = () => {};
// A paste outside a field goes to the page, whatever has the focus.
addEventListener("paste", (event) => paste(event));

function createWorkbench(root, model) {
  const chosenView = keptInTab(` view of ${model}`);
  const memory = memories.get(model) ?? { view: chosenView.get(), camera: {} };
  memories.set(model, memory);
  const board = new Board();
  const views = { Canvas: new Canvas(board, memory.camera), Matrix: new Matrix(board) };
  const view = () => views[memory.view];
  let received = 0;
  let tidying = null;
  let hasSearched = false;

  function switchTo(name) {
    memory.view = name;
    chosenView.set(name);
    draw();
    if (board.current) view().reveal(board.current);
    view().focus();
  }

  function goTo(node) {
    if (board.centre) board.centre = board.graph.nodeOf(node).id;
    board.select([node.key]);
    view().reveal(node, true);
    view().focus();
  }

  function startSearch() {
    hasSearched = true;
    draw();
    search.focus();
  }

  function tidy(keepsOrder = false) {
    board.centre = null;
    tidying = send({ do: "tidy", keeps_order: keepsOrder });
  }

  function tool(label, title, action) {
    function press() {
      view().focus();
      action();
    }
    return button(label, press, { title });
  }

  const bench = el("div", { class: "workbench" });
  const tabs = Object.keys(views).map((name) => button(name, () => switchTo(name)));
  const search = createSearch(board, goTo, () => view().focus());
  const help = createHelp();
  const remove = tool("Delete", "Delete what is selected (Delete)", () => board.removeSelected());
  const neighbours = tool("Neighbours", "Show only what the selection is linked to (N)", () =>
    board.toggleNeighbours(),
  );
  const tidier = tool("Tidy", "Arrange everything, with few crossings and prerequisites first (T)", tidy);
  const tools = el(
    "div",
    { class: "tools row" },
    ...createAddButtons(bench, (kind) => view().add(kind)),
    remove,
    el("div", { class: "finding" }, tidier, neighbours, search.root),
    el("div", { class: "segments", role: "group", "aria-label": "View" }, ...tabs),
    help,
  );
  const announcer = el("p", { class: "for-screen-readers", "aria-live": "polite" });
  const bar = createSelectionBar(board, views.Canvas, view, () => tidy(true));
  bench.append(tools, views.Canvas.root, views.Matrix.root, bar.root, announcer);
  root.replaceChildren(bench);

  function addNames(kind, names, named) {
    const first = addPasted(board, kind, names, named);
    if (!first) return;
    views.Canvas.viewport.fit();
    view().reveal(first);
    view().focus();
  }
  paste = (event) =>
    takePaste(event, { bench, board, add: addNames, ask: (names) => bar.askForKind(names, addNames) });

  const shortcuts = {
    ...bar.shortcuts,
    s: () => view().add("skill"),
    q: () => view().add("question"),
    n: () => board.toggleNeighbours(),
    t: tidy,
    v: () => switchTo(memory.view === "Canvas" ? "Matrix" : "Canvas"),
    "/": startSearch,
    "?": () => help.toggleAttribute("open"),
  };
  bench.addEventListener("keydown", (event) => {
    const shortcut = shortcuts[event.key.toLowerCase()];
    if (!shortcut || hasModifier(event) || isTyping(event.target)) return;
    event.preventDefault();
    shortcut();
  });

  function draw() {
    for (const [index, [name, each]] of Object.entries(views).entries()) {
      each.root.hidden = name !== memory.view;
      tabs[index].setAttribute("aria-pressed", name === memory.view);
    }
    view().draw();
    bar.draw();
    const needsAids = board.graph.nodes.size > MOST_WITHOUT_AIDS || board.centre || hasSearched;
    bench.classList.toggle("is-small", !needsAids);
    tidier.disabled = memory.view !== "Canvas";
    remove.disabled = !board.selection.size;
    neighbours.disabled = !board.centre && !board.focused;
    neighbours.setAttribute("aria-pressed", Boolean(board.centre));
    setText(announcer, board.focused ? `Selected ${board.describe(board.focused)}` : "");
  }
  board.onChange = draw;

  /** The canvas follows a slider. The matrix waits for the release, as one cell's change lays it all out again. */
  function followSlider() {
    const preview = currentPreview(received);
    const item = board.graph.items.get(preview?.key) ?? board.current;
    if (!item) return;
    // The slider of a skill with prerequisites is not its overall share.
    const count = item.followsAbility;
    // The slider of marks that are alike is shown on the first.
    const question = board.graph.nodeOf(item).firstMark ?? item.parameter.question;
    const key = keyOf({ ...item.parameter, question, count });
    const isShown = key === preview?.key && !(item.kind === "skill" && item.links.size);
    views.Canvas.drawNumber(item, isShown ? preview.value : undefined);
  }

  function update(props, newReceived) {
    received = newReceived;
    const isNewChoice = board.receive(props, received);
    const { graph } = board;
    const isLarge = () =>
      graph.ofKind("link").length > MOST_FOR_CANVAS.links ||
      graph.plainSkills().length > MOST_FOR_CANVAS.skills;
    memory.view ??= isLarge() ? "Matrix" : "Canvas";
    draw();
    if (isNewChoice && board.current) view().reveal(board.current);
    if (tidying !== null && received >= tidying) {
      tidying = null;
      views.Canvas.viewport.fit();
    }
  }

  return { model, followSlider, update };
}

export function createEditor(root) {
  let workbench = null;
  followPreview(root, () => workbench.followSlider());
  return (props, received) => {
    if (workbench?.model !== props.model) workbench = createWorkbench(root, props.model);
    workbench.update(props, received);
  };
}
