// A slider with a field for exact entry. It reports every movement, and commits once, on release.

import { el } from "./dom.js";
import { complaint, numberField, onKeys } from "./fields.js";
import { asTyped, atAGlance, parseUpTo, readEntry } from "./numbers.js";

const STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
const ENDS = { Home: 0, End: 100 };

/**
 * Positions run from 0 to `top`, in hundredths of it. The browser's own steps are off, since they
 * would round a stored value just by showing it. A `top` of 100 makes the positions percentages.
 * `onInvalid` gets what to show, and whether the field is being left.
 * `onEnter` follows an Enter that left nothing to mend, and learns whether it committed anything.
 */
export function createSlider({ top, onMove, onCommit, onInvalid = null, onEnter = null }) {
  const thumb = el("input", { type: "range", min: 0, max: top, step: "any" });
  const field = numberField({ inputmode: "decimal" });
  let position = 0;
  let isMoving = false;
  let isKeyDown = false;
  let isTyping = false;

  function place(newPosition) {
    position = newPosition;
    thumb.value = position;
    thumb.style.setProperty("--value", position / top);
    field.value = document.activeElement === field ? asTyped(position) : atAGlance(position, top);
    field.dataset.stored = field.value;
  }

  function moveTo(hundredths) {
    isMoving = true;
    isTyping = false;
    place((Math.min(100, Math.max(0, Math.round(hundredths))) * top) / 100);
    onMove(position);
  }

  function release() {
    isKeyDown = false;
    if (!isMoving) return;
    isMoving = false;
    onCommit(position);
  }

  thumb.addEventListener("input", () => moveTo((100 * thumb.valueAsNumber) / top));
  thumb.addEventListener("keydown", (event) => {
    if (!(event.key in STEPS || event.key in ENDS)) return;
    event.preventDefault();
    isKeyDown = true;
    moveTo(ENDS[event.key] ?? (100 * position) / top + STEPS[event.key]);
  });
  thumb.addEventListener("change", () => isKeyDown || release());
  for (const ending of ["keyup", "pointerup", "touchend", "blur"]) thumb.addEventListener(ending, release);

  // Not the change event: typing the number that is already there confirms a default.
  function commitTyping(event) {
    if (!isTyping) return true;
    isTyping = false;
    const isAsShown = field.value === field.dataset.stored;
    const entry = isAsShown ? { value: parseUpTo(field.value, top) } : readEntry(field.value, top);
    if (!entry.problem) {
      set(entry.value);
      return true;
    }
    place(position);
    if (event.type !== "blur") field.select();
    onInvalid?.(complaint(entry, choose), event.type === "blur");
    return false;
  }

  function choose(reading) {
    set(reading);
    field.focus();
  }

  function set(newPosition) {
    place(newPosition);
    onCommit(newPosition);
  }

  field.addEventListener("focus", () => {
    if (!isTyping) place(position);
    field.select();
  });
  field.addEventListener("input", () => {
    isTyping = true;
  });
  onKeys(field, {
    Enter(event) {
      const wasTyping = isTyping;
      if (!field.readOnly && commitTyping(event)) onEnter?.(wasTyping);
    },
    Escape() {
      isTyping = false;
      place(position);
    },
  });
  field.addEventListener("blur", (event) => commitTyping(event) && place(position));

  return {
    thumb,
    field,
    position: () => position,
    set,
    setLabel(label) {
      thumb.setAttribute("aria-label", label);
      field.setAttribute("aria-label", `${label}, exact value`);
    },
    /** Show a stored position, unless the user is in the middle of changing it. */
    show(stored) {
      if (isMoving || isTyping || (stored === position && field.value)) return;
      place(stored);
      // A new text drops the selection, and the next key would add to the number instead of replacing it.
      if (document.activeElement === field) field.select();
    },
  };
}
