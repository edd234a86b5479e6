// Shows HTML from a Jinja template, and sends the commands that its elements carry.
//
//   data-send="{…}"   on a button, radio or option: the command. On a field too, with…
//   data-into="a.b"   …the place in the command where the field's value goes.
//   data-percent="…"  on a field: it takes a percentage, which is "needed" or "optional".
//   data-confirm="…"  on a button: this question is asked first.
//   data-once         on a button: a double-click counts as one.
//   aria-keyshortcuts on a button: this one key presses it, unless the user is typing.
//   data-lines="{…}"  a chance that follows sliders: parameter keys to [chance at 0, chance at 1].
//   data-whole        on such a chance: it is shown as a whole percentage.
//   data-reveal="…"   scrolls into sight whenever this text changes.
//   data-fetch="…"    on a link to a file: it is followed once for each such text.

import { all, el, setText } from "./dom.js";
import { complaint, hasModifier, isTyping } from "./fields.js";
import { morphChildren } from "./morph.js";
import { percent, readEntry } from "./numbers.js";
import { send } from "./outbox.js";
import { currentPreview, followPreview } from "./preview.js";

const TYPING_PAUSE_MS = 250;
const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const fetched = new Set();

function fetchNewFiles(root) {
  for (const link of root.querySelectorAll("a[data-fetch]")) {
    if (!fetched.has(link.dataset.fetch)) link.click();
    fetched.add(link.dataset.fetch);
  }
}

addEventListener("keydown", (event) => {
  const target = /** @type {HTMLElement} */ (event.target);
  if (event.repeat || hasModifier(event) || !event.key) return;
  if (isTyping(target) || target.matches?.("select")) return;
  // A button that is about to be replaced must not take a key that was meant for its successor.
  const key = CSS.escape(event.key);
  all(document, `.ng:not(.held, .is-behind) [aria-keyshortcuts="${key}"]`)[0]?.click();
});

function commandOf(element) {
  const command = JSON.parse(element.dataset.send);
  if (element.dataset.into) {
    const path = element.dataset.into.split(".");
    const last = path.pop();
    const isCleared = element.type === "number" && element.value === "";
    path.reduce((parent, step) => parent[step], command)[last] = isCleared ? null : element.value;
    element.defaultValue = element.value;
  }
  return command;
}

/** Leave a plain number in the field, or else show the problem in its paragraph and return false. */
function readPercentField(field) {
  const paragraph = field.closest("p");
  paragraph.querySelector(".message")?.remove();
  const isCleared = field.dataset.percent === "optional" && !field.value.trim();
  const entry = isCleared ? {} : readEntry(field.value, 100);
  field.value = isCleared ? "" : (entry.value ?? field.defaultValue);
  if (!entry.problem) return true;
  function choose(reading) {
    field.value = `${reading}%`;
    field.focus();
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }
  paragraph.append(el("span", { class: "message warning", role: "alert" }, ...complaint(entry, choose)));
  return false;
}

export function createPanel(root) {
  let html;
  let received = 0;
  let lastSent = 0;
  /** Whether the page may differ from `html`. */
  let isTouched = false;
  let pause;
  root.tabIndex = -1;

  function sendFrom(element) {
    if (element.reportValidity?.() === false) return;
    lastSent = send(commandOf(element));
    isTouched = true;
    root.classList.add("is-behind");
  }
  root.addEventListener("click", (event) => {
    const pressed = event.target.closest("button[data-send]");
    if (pressed?.matches("[data-once]") && event.detail > 1) return;
    if (pressed && (!pressed.dataset.confirm || confirm(pressed.dataset.confirm))) sendFrom(pressed);
  });
  root.addEventListener("change", ({ target }) => {
    if (target.dataset.percent && !readPercentField(target)) return;
    if (target.type !== "search") sendFrom(target.dataset.send ? target : target.selectedOptions[0]);
  });
  root.addEventListener("input", (event) => {
    if (event.target.type !== "search") return;
    clearTimeout(pause);
    pause = setTimeout(() => sendFrom(event.target), TYPING_PAUSE_MS);
  });

  function draw() {
    const wanted = document.createElement("template");
    wanted.innerHTML = html;
    const preview = currentPreview(received);
    for (const chance of preview ? all(wanted.content, "[data-lines]") : []) {
      const line = JSON.parse(chance.dataset.lines)[preview.key];
      if (!line) continue;
      const value = (1 - preview.value) * line[0] + preview.value * line[1];
      chance.style.setProperty("--value", `${value}`);
      setText(chance.querySelector(".figure"), percent(value, "whole" in chance.dataset ? 0 : 1));
    }
    for (const time of wanted.content.querySelectorAll("time"))
      setText(time, TIME.format(new Date(time.dateTime)));
    const hadFocus = root.contains(document.activeElement);
    morphChildren(root, wanted.content);
    // A button that has done its job may be gone. The keyboard then goes on from here, not from the top.
    if (hadFocus && !root.contains(document.activeElement)) root.focus({ preventScroll: true });
  }
  followPreview(root, () => {
    if (!root.querySelector("[data-lines]")) return;
    isTouched = true;
    draw();
  });

  return (props, newReceived) => {
    received = newReceived;
    root.classList.toggle("is-behind", received < lastSent);
    // Older data would briefly take back what the user has just chosen.
    if (received < lastSent || (props.html === html && !isTouched)) return;
    html = props.html;
    isTouched = false;
    const before = root.querySelector("[data-reveal]")?.dataset.reveal;
    draw();
    fetchNewFiles(root);
    const revealed = root.querySelector("[data-reveal]");
    if (revealed && revealed.dataset.reveal !== before) revealed.scrollIntoView({ block: "nearest" });
  };
}
