// The two buttons that add a skill or a question.
//
// Whoever presses one, types a name and presses Enter is likely to type the next name straight away. So until
// they do anything else, a letter starts another node of that kind, where it would otherwise be a shortcut.

import { button } from "../../../core/browser/dom.js";
import { isTyping } from "../../../core/browser/fields.js";

/** `add` takes "skill" or "question". Keys are watched within `bench`. */
export function createAdders(bench, add) {
  let repeating = null;
  const stop = () => {
    repeating = null;
  };

  function typeOn(event) {
    if (!repeating || event.key === "Shift" || (isTyping(event.target) && event.key !== "Escape")) return;
    if (!/^[^\s/?]$/u.test(event.key) || event.ctrlKey || event.metaKey || event.altKey) return stop();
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
