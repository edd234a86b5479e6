// The fields under the drawing that say what the selected questions are like. Each sets all of them at once.

import { el, setText } from "../../../core/browser/dom.js";
import { isComposing, showText } from "../../../core/browser/fields.js";
import {
  createFixedChoice,
  createKindChoice,
  createMarksField,
  createOrderChoice,
  readMarks,
} from "../../../core/browser/question_fields.js";
import { notify, warn } from "../../../core/browser/toasts.js";
import { counted } from "./words.js";

const GATES = [
  ["and", "need every skill"],
  ["or", "need any one skill"],
];

/** The value that all have, or else null. */
function common(values) {
  return new Set(values).size === 1 ? values[0] : null;
}

/** `leave` hands the focus back to the drawing. */
export function createSettings(board, leave) {
  /** Questions, single marks, and groups of marks. */
  let items = [];
  const wholes = () => [...new Set(items.map((item) => item.group ?? item))];
  const graded = () => wholes().filter((whole) => whole.marks > 1);

  function setAll(targets, words, edit) {
    const edits = targets.map(({ id }) => ({ ...edit, question: id }));
    board.editAs(`Made ${counted(edits.length, "question")} ${words}`, edits);
  }

  function commitMarks() {
    if (marks.value === marks.dataset.stored) return;
    const { marks: count, problem } = readMarks(marks.value, board.props.limits.marks);
    marks.value = marks.dataset.stored;
    if (problem) return warn(`${problem} Nothing was changed.`);
    const changing = wholes().filter((whole) => whole.marks !== count);
    if (changing.some((whole) => whole.kind === "group" && whole.marks > count))
      notify("The last marks were removed. Undo (Ctrl+Z) brings them back.");
    setAll(changing, `worth ${counted(count, "mark")}`, { op: "set_marks", marks: count });
  }

  const gate = createFixedChoice(GATES, (chosen) =>
    setAll(items, gate.root.selectedOptions[0].text, { op: "set_gate", gate: chosen }),
  );
  const kind = createKindChoice((options) =>
    setAll(items, options ? `multiple choice with ${options} options` : "open", {
      op: "set_options",
      options,
    }),
  );
  const order = createOrderChoice((chosen) =>
    setAll(graded(), `earn marks ${chosen === "any" ? "in any order" : "one after another"}`, {
      op: "set_marks",
      order: chosen,
    }),
  );
  const marks = createMarksField();
  marks.addEventListener("focus", () => marks.select());
  marks.addEventListener("blur", commitMarks);
  marks.addEventListener("keydown", (event) => {
    if (isComposing(event)) return;
    if (event.key === "Escape") marks.value = marks.dataset.stored;
    // Before the focus moves, so that Tab finds the order.
    if (event.key === "Tab") commitMarks();
    if (event.key === "Escape" || event.key === "Enter") leave();
  });
  const names = {
    "Skills needed": gate.root,
    "Kind of question": kind.root,
    "Order of the marks": order.root,
  };
  for (const [name, field] of Object.entries({ ...names, Marks: marks }))
    field.setAttribute("aria-label", name);

  const [count, unit] = [el("b"), el("span", { class: "unit" })];
  const several = el("div", {}, count, gate.root);
  const root = el("div", {}, several, kind.root, el("label", {}, "worth", marks, unit), order.root);

  function draw(selected) {
    items = selected;
    root.hidden = !items.length;
    if (root.hidden) return;
    const nodes = items.flatMap((item) => (item.kind === "group" ? board.graph.membersOf(item) : item));
    const options = nodes.map((node) => node.options);
    const worth = common(wholes().map((whole) => whole.marks));
    several.hidden = wholes().length < 2;
    setText(count, counted(wholes().length, "question"));
    gate.show(common(nodes.map((node) => node.gate)));
    kind.show(common(options), new Set(options).size > 1 ? "mixed" : "own guess");
    showText(marks, `${worth ?? ""}`);
    setText(unit, worth === 1 ? "mark" : "marks");
    order.root.hidden = !graded().length;
    order.show(common(graded().map((whole) => whole.order)));
  }

  return { root, draw, focusMarks: () => marks.focus() };
}
