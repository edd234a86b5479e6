// Text fields that edit the model, and the keys that are pressed in and around them.

import { button, el } from "./dom.js";

const TYPING_PAUSE_MS = 1500;

export function isTyping(target) {
  return target.matches?.("textarea, input:not([type=range], [type=radio], [type=checkbox], [type=file])");
}

/** Whether a key belongs to an input method. Safari ends the composition first, and only keeps the key code. */
export function isComposing(event) {
  return event.isComposing || event.keyCode === 229;
}

/** Ctrl, or ⌘ on a Mac. */
export function hasCtrl(event) {
  return event.ctrlKey || event.metaKey;
}

/** Shift does not count, since it only chooses the character. */
export function hasModifier(event) {
  return hasCtrl(event) || event.altKey;
}

/** `handlers` has a function for each key that matters, by its name. Keys of an input method are left alone. */
export function onKeys(field, handlers) {
  field.addEventListener("keydown", (event) => isComposing(event) || handlers[event.key]?.(event));
}

export function numberField(attributes) {
  return el("input", { type: "text", class: "number", autocomplete: "off", ...attributes });
}

/**
 * What to show of a problem: its words, and a button for each reading. `choose` gets that and its index.
 * @param {import("./numbers.js").Reading} entry
 */
export function complaint({ problem, readings = [] }, choose) {
  const choices = readings.map((reading, index) => button(`${reading}%`, () => choose(reading, index)));
  return choices.length ? [problem, el("span", { class: "readings" }, ...choices)] : [problem];
}

/** Whether a field that edits the model holds typing that has not been sent. */
export function hasUnsentText(field) {
  return Boolean(field?.matches?.("[data-stored], .in-place")) && field.value !== field.dataset.stored;
}

/** Commit free text when the user leaves the field or pauses, so that a refresh loses a few keys at most. */
export function commitAsTyped(field, commit) {
  let pause;
  function commitNow() {
    clearTimeout(pause);
    if (!hasUnsentText(field)) return;
    field.dataset.stored = field.value;
    commit(field.value);
  }
  field.addEventListener("blur", commitNow);
  field.addEventListener("input", () => {
    clearTimeout(pause);
    pause = setTimeout(commitNow, TYPING_PAUSE_MS);
  });
}

/** Show stored text in such a field, unless the user is in the middle of changing it. */
export function showText(field, text) {
  if (document.activeElement === field && hasUnsentText(field)) return;
  if (field.value !== text) field.value = text;
  field.dataset.stored = field.value;
}

/** A text field over `parent`. Enter, Tab or a click elsewhere commits it; Escape drops it. */
export function editInPlace(parent, { label, isName, text, selectAll = true, maxLength, commit, finish }) {
  const field = el("input", {
    class: isName ? "in-place name" : "in-place",
    type: "text",
    "aria-label": label,
    maxlength: maxLength,
  });
  let open = true;
  function close(keep, key) {
    if (!open) return;
    open = false;
    if (keep) commit(field.value);
    if (key) finish(key);
    // Removing a field inside its own blur event throws when the blur came from a removal.
    queueMicrotask(() => field.remove());
  }
  field.addEventListener("blur", () => close(true));
  field.addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (isComposing(event) || !["Enter", "Tab", "Escape"].includes(event.key)) return;
    event.preventDefault();
    close(event.key !== "Escape", event.key);
  });
  field.value = text;
  parent.append(field);
  field.focus({ preventScroll: true });
  if (selectAll) field.select();
}
