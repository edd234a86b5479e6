// What kind of question it is and what it is worth, as Draw and the quick sheet both ask it.

import { el } from "./dom.js";
import { numberField } from "./fields.js";

export const MARKS_JOINED = "The marks share their skills and numbers again. Undo (Ctrl+Z) takes that back.";

const USUAL_OPTIONS = [0, 2, 3, 4, 5, 6];
const ORDERS = [
  ["any", "in any order"],
  ["fixed", "each builds on the one before"],
];

/**
 * A list to choose from. `show` takes the choices as [value, words], the chosen value, and the words to show
 * if that is none of them.
 */
function createChoice(onChoose) {
  const root = el("select");
  let [values, shown] = [[], ""];
  root.addEventListener("change", () => root.value && onChoose(values[root.selectedIndex]));

  function show(choices, chosen, otherwise) {
    values = choices.map(([value]) => value);
    const all = values.includes(chosen) ? choices : [...choices, ["", otherwise]];
    // A list that is rebuilt while it is open would close.
    if (shown !== JSON.stringify(all))
      root.replaceChildren(...all.map(([value, words]) => el("option", { value: `${value}` }, words)));
    shown = JSON.stringify(all);
    root.value = values.includes(chosen) ? `${chosen}` : "";
  }
  return { root, show };
}

/** One of a few fixed choices, or "mixed" where several questions differ. */
export function createFixedChoice(choices, onChoose) {
  const { root, show } = createChoice(onChoose);
  return { root, show: (chosen) => show(choices, chosen, "mixed") };
}

export function createOrderChoice(onChoose) {
  return createFixedChoice(ORDERS, onChoose);
}

/** Of the number of options, with 0 for an open question. With null it shows the words `otherwise`. */
export function createKindChoice(onChoose) {
  const choice = createChoice(onChoose);
  function show(options, otherwise) {
    const counts = [...new Set([...USUAL_OPTIONS, options ?? 0])];
    const choices = counts.map((count) => [count, count ? `${count} options` : "open"]);
    choice.show(choices, options, otherwise);
  }
  return { root: choice.root, show };
}

export function createMarksField() {
  return numberField({ inputmode: "numeric", class: "number marks" });
}

/** {marks}, or a {problem}. */
export function readMarks(text, most) {
  const marks = Number(/^[[(]?(\d+)\s*(?:marks?|points?|pts?)?[\])]?$/i.exec(text.trim())?.[1]);
  if (marks >= 1 && marks <= most) return { marks };
  return { problem: `“${text.trim()}” is not a whole number of marks from 1 to ${most}.` };
}
