// Adding skills and questions: one at a time with the two buttons, or one for each pasted line.

import { button } from "../../../core/browser/dom.js";
import { hasModifier, isTyping } from "../../../core/browser/fields.js";
import { warn } from "../../../core/browser/toasts.js";
import { withMarks } from "./words.js";

// A spreadsheet puts quotes round a cell that has several lines.
const CELL_OF_SEVERAL_LINES = /(^|[\t\n])"((?:[^"\n]|"")*\n(?:[^"]|"")*)"(?=[\t\n]|$)/g;

/**
 * `add` takes "skill" or "question". Keys are watched within `bench`.
 *
 * Whoever presses a button, types a name and presses Enter is likely to type the next name straight away. So
 * until they do anything else, a letter starts another node of that kind, where it would otherwise be a shortcut.
 */
export function createAddButtons(bench, add) {
  let repeating = null;
  const stop = () => {
    repeating = null;
  };

  function typeOn(event) {
    if (!repeating || event.key === "Shift" || (isTyping(event.target) && event.key !== "Escape")) return;
    if (!/^[^\s/?]$/u.test(event.key) || hasModifier(event)) return stop();
    // The key then goes on to the new node's field, which has the focus.
    event.stopPropagation();
    add(repeating);
  }
  bench.addEventListener("keydown", typeOn, { capture: true });
  for (const type of ["pointerdown", "paste"]) bench.addEventListener(type, stop, { capture: true });
  bench.addEventListener("focusout", (event) => bench.contains(event.relatedTarget) || stop());

  return ["Skill", "Question"].map((name) => {
    const kind = name.toLowerCase();
    function press(event) {
      if (event.detail < 2) add(kind);
      repeating = kind;
    }
    // The second click of a double-click must not take the focus from the name being typed.
    const onmousedown = (event) => event.detail > 1 && event.preventDefault();
    return button(`+ ${name}`, press, { title: `Add a ${kind} (${name[0]})`, onmousedown });
  });
}

/** One name for each line, or for each cell if there is only one row. */
function namesIn(text) {
  const lines = text
    .replace(/\r\n?|[\v\u2028\u2029]/g, "\n")
    .replace(
      CELL_OF_SEVERAL_LINES,
      (_, before, cell) => before + cell.replaceAll('""', '"').replace(/\s+/g, " "),
    )
    .split("\n")
    .map((line) => line.replace(/^\s*[•◦▪·\uf0b7]\s/, "").trim())
    .filter(Boolean);
  return (lines.length === 1 ? lines[0].split("\t") : lines).map((name) => name.trim()).filter(Boolean);
}

/**
 * Add a node for each name, and return the first, unless a limit is passed. If the names were pasted into the
 * field of the node `named`, it takes the first.
 */
export function addPasted(board, kind, names, named) {
  const { limits } = board.props;
  const long = names.findIndex((name) => name.length > limits.label);
  if (long >= 0) return warn(`Name ${long + 1} has more than ${limits.label} characters. Nothing was added.`);
  const read = withMarks(names, kind === "question" ? limits.marks : 0);
  const added = named ? read.slice(1) : read;
  const steps = read.reduce((sum, { marks = 1 }) => sum + marks, named ? -1 : 0);
  if (board.graph.ofKind(kind).length + steps > limits[kind])
    return warn(`A model can have at most ${limits[kind]} ${kind}s. Nothing was added.`);
  if (!named) return board.add(kind, added);
  const field = /** @type {HTMLInputElement} */ (document.activeElement);
  // The field would commit its own text when it closes.
  field.value = "";
  field.blur();
  board.name(named, read[0]);
  board.add(kind, added);
  return board.selectNode(named.id);
}

/** Hand pasted names to `add` if the field that is being typed in says their kind, or else to `ask`. */
export function takePaste(event, { bench, board, add, ask }) {
  const focused = document.activeElement;
  if (!bench.isConnected || !(bench.contains(focused) || focused === document.body)) return;
  const names = namesIn(event.clipboardData.getData("text/plain"));
  const named = focused.matches(".in-place.name") && board.only;
  if (named && names.length > 1 && named.kind !== "group" && !named.group) {
    event.preventDefault();
    add(named.kind, names, named);
  } else if (names.length && !isTyping(focused)) {
    event.preventDefault();
    ask(names);
  }
}
