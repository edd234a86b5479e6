// The two lines under the drawing: what the selected questions are like, and what can be done with the selection.
// Its height never changes. A button that stands before another is disabled and not hidden, so that none shifts.

import { button, el, setText } from "../../../core/browser/dom.js";
import { onKeys, showText } from "../../../core/browser/fields.js";
import {
  createFixedChoice,
  createKindChoice,
  createMarksField,
  createOrderChoice,
  readMarks,
} from "../../../core/browser/question_fields.js";
import { notify, warn } from "../../../core/browser/toasts.js";
import { createNeedsField } from "./needs.js";
import {
  addEither,
  addLevel,
  moveMark,
  possibleAlternatives,
  selectedAlternatives,
  toggleApart,
} from "./structure.js";
import { counted } from "./words.js";

const MOST_AT_A_GLANCE = 10;

const GATES = [
  ["and", "need every skill"],
  ["or", "need any one skill"],
];

/** `view` gives the canvas or the matrix, whichever is shown. */
export function createSelectionBar(board, canvas, view, putInOrder) {
  const needs = createNeedsField(canvas);
  const settings = createQuestionSettings(board, () => view().focus());
  const item = () => view().questions().length === 1 && view().questions()[0];
  const question = () => item()?.kind === "question" && item();
  const whole = () => item() && (item().group ?? item());
  const isSkill = () => board.only?.kind === "skill";
  const isTicking = () =>
    view() === canvas && board.only?.kind === "question" && board.graph.plainSkills().length > 0;
  const markAt = (way) => item()?.group?.steps[item().group.steps.indexOf(item().id) + way];

  function isHardToFollow() {
    const { graph } = board;
    const heights = graph.testItems().map((item) => graph.membersOf(item)[0].position[1]);
    const isShuffled = heights.some((height, index) => height <= heights[index - 1]);
    return heights.length > MOST_AT_A_GLANCE && (isShuffled || canvas.viewport.isTooWide);
  }

  /** @type {Array<Record<string, any>>} */
  const actions = [
    {
      label: "Put in the test’s order",
      title: "Arrange the questions in one column that is large enough to read",
      applies: () => view() === canvas && !board.selection.size && isHardToFollow(),
      run: putInOrder,
    },
    {
      label: "Link to…",
      title: "Choose a question that needs it, or a skill that builds on it (L)",
      applies: () => view() === canvas && isSkill(),
      run: () => canvas.startLink(board.only),
    },
    {
      label: "Either of…",
      key: "e",
      title: "Make some of its skills alternatives: any one of them will do (E)",
      isShown: item,
      applies: () =>
        selectedAlternatives(board) || (question() && possibleAlternatives(board.graph, question()).length),
      run: () =>
        selectedAlternatives(board)
          ? addEither(board, selectedAlternatives(board))
          : askForAlternatives(question()),
    },
    {
      label: "Tell the marks apart",
      title: "Give each mark its own wording, skills and numbers",
      applies: () => whole()?.marks > 1,
      isPressed: () => whole()?.kind === "group",
      run: () => toggleApart(board, item()),
    },
    ...[-1, 1].map((way) => ({
      label: way < 0 ? "↑" : "↓",
      name: `Move this mark ${way < 0 ? "earlier" : "later"}`,
      isShown: () => item()?.group,
      applies: () => markAt(way),
      run: () => moveMark(board, item(), way),
    })),
    {
      label: "Add a level",
      key: "a",
      title: "Add the next skill of a chain, which nobody has without this one (A)",
      applies: () => isSkill() && !board.only.isJunction,
      run: () => view().rename(addLevel(board, board.only)),
    },
    {
      label: "Dissolve",
      title: "Link its skills directly again",
      applies: () => board.only?.isJunction,
      run: () => board.edit({ op: "dissolve", id: board.only.id }),
    },
  ];

  function perform(action) {
    view().focus();
    if (action.applies()) action.run();
  }

  const buttons = actions.map((action) =>
    // The second click of a double-click would take back the first.
    button(action.label, (event) => (event.detail < 2 || !action.isPressed) && perform(action), {
      title: action.title ?? action.name,
      "aria-label": action.name,
    }),
  );
  const hint = el("span", { class: "hint ellipsis" });
  const fields = el("div", {}, needs.root, settings.root);
  const usual = el("div", {}, ...buttons, hint);
  const asking = el("div", { hidden: true });
  const selectionNow = () => [...board.selection].join();
  let askedAbout = null;

  /** Put a choice in the bar's place until it is made, or the selection changes. */
  function ask(...elements) {
    askedAbout = selectionNow();
    asking.replaceChildren(
      ...elements,
      answer("Cancel", () => {}),
    );
    draw();
    asking.querySelector("input, button").focus();
  }

  function stopAsking() {
    askedAbout = null;
    view().focus();
    draw();
  }
  asking.addEventListener("keydown", (event) => event.key === "Escape" && stopAsking());

  function answer(label, run) {
    return button(label, () => {
      stopAsking();
      run();
    });
  }

  function askForAlternatives(asked) {
    const skills = possibleAlternatives(board.graph, asked);
    const boxes = skills.map(() => el("input", { type: "checkbox", checked: skills.length === 2 }));
    const chosen = () => skills.filter((_, index) => boxes[index].checked);
    const confirm = answer("Make alternatives", () =>
      addEither(board, { question: asked, skills: chosen() }),
    );
    const check = () => confirm.toggleAttribute("disabled", chosen().length < 2);
    const labels = skills.map(({ label }, index) =>
      el("label", { title: label }, boxes[index], el("span", { class: "ellipsis" }, label)),
    );
    check();
    ask("Either of", el("div", { class: "choices", onchange: check }, ...labels), confirm);
  }

  function askForKind(names, add) {
    const choices = ["skill", "question"].map((kind) => answer(`Add as ${kind}s`, () => add(kind, names)));
    ask(`${counted(names.length, "name")} pasted.`, ...choices);
  }

  function draw() {
    if (askedAbout !== selectionNow()) askedAbout = null;
    asking.hidden = askedAbout === null;
    usual.hidden = !asking.hidden;
    needs.draw(isTicking() && question());
    settings.draw(view().questions());
    fields.hidden = settings.root.hidden;
    for (const [index, { applies, isShown, isPressed }] of actions.entries()) {
      buttons[index].disabled = !applies();
      buttons[index].hidden = !applies() && !isShown?.();
      if (isPressed) buttons[index].setAttribute("aria-pressed", isPressed());
    }
    setText(hint, view().hint());
    hint.title = hint.textContent;
  }

  const shortcuts = Object.fromEntries(
    actions.filter(({ key }) => key).map((action) => [action.key, () => perform(action)]),
  );
  shortcuts.m = settings.focusMarks;
  const root = el(
    "div",
    { class: "selection-bar", role: "group", "aria-label": "Selection" },
    fields,
    usual,
    asking,
  );
  return { root, draw, shortcuts, askForKind };
}

/** The value that all have, or else null. */
function common(values) {
  return new Set(values).size === 1 ? values[0] : null;
}

/**
 * The fields that say what the selected questions are like. Each sets all of them at once.
 * `leave` hands the focus back to the drawing.
 */
function createQuestionSettings(board, leave) {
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
  onKeys(marks, {
    Enter: leave,
    // Before the focus moves, so that Tab finds the order.
    Tab: commitMarks,
    Escape() {
      marks.value = marks.dataset.stored;
      leave();
    },
  });
  gate.root.setAttribute("aria-label", "Skills needed");
  kind.root.setAttribute("aria-label", "Kind of question");
  order.root.setAttribute("aria-label", "Order of the marks");
  marks.setAttribute("aria-label", "Marks");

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
