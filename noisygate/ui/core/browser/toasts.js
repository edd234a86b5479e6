// Short messages at the foot of the page. The toolbar gives them their place.

import { button, el } from "./dom.js";

const MOST = 3;
const NOTICE_MS = 4000;
const REFUSAL_MS = 15000;

export const toasts = el("div", { class: "toasts", role: "status" });

function toast(kind, contents, duration) {
  for (const old of toasts.querySelectorAll(".notice")) old.remove();
  const dismiss = button("×", () => item.remove(), { class: "quiet", "aria-label": "Dismiss" });
  const item = el("div", { class: `toast floating ${kind}` }, el("span", {}, ...contents), dismiss);
  item.firstChild.addEventListener("click", ({ target }) => target.matches("button") && item.remove());
  toasts.append(item);
  if (toasts.children.length > MOST) toasts.firstChild.remove();
  setTimeout(() => item.remove(), duration);
}

export function notify(text) {
  toast("notice", [text], NOTICE_MS);
}

/** Text, and perhaps buttons that settle the matter. */
export function warn(...contents) {
  toast("warning", contents, REFUSAL_MS);
}
