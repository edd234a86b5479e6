// The two lines under the drawing: what the selected questions are like, and what can be done with the selection.
// Its height never changes. A button that stands before another is disabled and not hidden, so that none shifts.

import { button, el, setText } from "../../../core/browser/dom.js";
import { createNeeds } from "./needs.js";
import { createSettings } from "./settings.js";
import {
  addEither,
  addLevel,
  moveMark,
  possibleAlternatives,
  selectedAlternatives,
  toggleApart,
} from "./shapes.js";
import { counted } from "./words.js";

const MOST_AT_A_GLANCE = 10;

/** `view` gives the canvas or the matrix, whichever is shown. */
export function createBar(board, canvas, view, putInOrder) {
  const needs = createNeeds(canvas);
  const settings = createSettings(board, () => view().focus());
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
  const hint = el("span", { class: "hint" });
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
      el("label", { title: label }, boxes[index], el("span", {}, label)),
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
