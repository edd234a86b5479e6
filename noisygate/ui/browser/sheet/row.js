// One row of the quick sheet: a name that opens its details, perhaps a kind, and a share.

import { showSource } from "../control.js";
import { button, el, setText } from "../dom.js";
import { complaint } from "../entry.js";
import { hasUnsentText, isComposing, showText } from "../fields.js";
import { asTyped } from "../numbers.js";
import { send } from "../outbox.js";
import { warn } from "../toasts.js";
import { readShare } from "./reading.js";

const USUAL_OPTIONS = [0, 2, 3, 4, 5, 6];

/** `sheet` has {words, submit, fillDown}; see sheet.js. */
export function createRow(firstSpec, sheet) {
  const { id } = firstSpec;
  let spec = firstSpec;
  let lastSent = 0;
  let mistake = [];
  let isTyping = false;

  /** Commit what was typed, and say whether all is well. */
  function commit(event) {
    // Not a comparison of texts: typing the number that is already there confirms it.
    if (!isTyping) return true;
    isTyping = false;
    const text = field.value;
    field.value = field.dataset.stored;
    mistake = [];
    const { share, problem, readings } = text.trim() ? readShare(text, sheet.words()) : {};
    if (share !== undefined) enter(share);
    if (!text.trim() && spec.given !== null) sheet.submit([{ id, clears: true }]);
    if (problem) {
      complain(problem, readings, (index) => enter(readings[index]));
      if (event?.type === "blur") warn(problem);
      else field.select();
    }
    showProblem();
    return !problem;
  }

  function enter(share, overrides = false) {
    sheet.submit([{ id, share, overrides }]);
  }

  function complain(problem, readings, choose) {
    mistake = complaint({ problem, readings }, (_, index) => {
      choose(index);
      field.focus();
    });
    showProblem();
  }

  function showProblem() {
    const objection = spec.objection ? [spec.objection] : [];
    if (spec.isHeldBack) objection.push(override);
    const parts = mistake.length ? mistake : objection;
    // Buttons that are put back while one is being pressed would miss the click.
    if (
      parts.some((part) => part.parentNode !== problem && part.nodeType) ||
      problem.textContent !== textOf(parts)
    ) {
      problem.replaceChildren(...parts);
    }
    problem.hidden = !parts.length;
  }

  function showKind(options) {
    const listed = new Set([...USUAL_OPTIONS, options]);
    const words = (count) => (count === null ? spec.guess : count ? `${count} options` : "open");
    if (kind.length !== listed.size || !USUAL_OPTIONS.includes(options)) {
      kind.replaceChildren(
        ...[...listed].map((count) => el("option", { value: String(count) }, words(count))),
      );
    }
    kind.value = String(options);
  }

  /** Show an entry at once, until Python has had the command with this number. */
  function expect({ share, options, clears }, number) {
    lastSent = number;
    mistake = [];
    if (options !== undefined) showKind(options);
    if (clears) field.value = field.dataset.stored = "";
    if (share !== undefined) {
      isTyping = false;
      field.value = field.dataset.stored = asTyped(share);
    }
    showProblem();
  }

  const name = button("", () => send({ do: "view", changes: { step: spec.details } }), {
    class: "link name",
  });
  const kind = el("select", { "data-column": "kind" });
  const field = el("input", { type: "text", class: "number", autocomplete: "off", "data-column": "share" });
  const badge = el("span");
  const override = button("Let its numbers move", () => enter(100 * spec.given, true));
  const problem = el("p", { class: "message warning", role: "alert", hidden: true });
  const down = (column, title) =>
    button("↓", () => sheet.fillDown(row, column), {
      class: "down",
      tabindex: -1,
      title,
      "aria-label": title,
    });
  const root = el(
    "li",
    { "data-id": id },
    name,
    ...("options" in spec ? [kind, down("kind", "Fill down: give every row below this kind (Ctrl+D)")] : []),
    field,
    el("span", { class: "unit" }, "%"),
    down("share", "Fill down: give the empty rows below this share (Ctrl+D)"),
    el("span", { class: "source" }, badge),
    problem,
  );
  kind.addEventListener(
    "change",
    () => kind.value !== "null" && sheet.submit([{ id, options: +kind.value }]),
  );
  field.addEventListener("focus", () => field.select());
  field.addEventListener("blur", commit);
  field.addEventListener("input", () => {
    isTyping = true;
  });
  field.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || isComposing(event)) return;
    isTyping = false;
    field.value = field.dataset.stored;
  });

  function update(newSpec, received) {
    // Older data would briefly take back what the user has just entered.
    if (received < lastSent) return;
    spec = newSpec;
    setText(name, spec.mark ?? spec.label);
    root.classList.toggle("is-mark", Boolean(spec.mark));
    name.title = `${spec.label}: open its details`;
    kind.setAttribute("aria-label", `Kind of ${spec.label}`);
    field.setAttribute("aria-label", `Share for ${spec.label}`);
    if ("options" in spec) showKind(spec.options);
    const shown = shareText(spec);
    const before = field.value;
    field.placeholder = shown;
    if (!(isTyping && hasUnsentText(field))) showText(field, spec.given === null ? "" : shown);
    if (field.value !== before && document.activeElement === field) field.select();
    showSource(badge, spec.source, spec.origin);
    showProblem();
  }

  const row = { root, id, kind, field, update, commit, complain, expect, spec: () => spec };
  return row;
}

/** Where nobody typed the share, fewer digits are easier to compare with what one believes. */
function shareText({ share, exact, given, source }) {
  if (source === "set") return asTyped(100 * given);
  const percentage = 100 * (source === "pooled" ? given : share);
  const places = percentage < 1 || percentage > 99 ? 2 : 0;
  const near = Number(percentage.toFixed(places));
  const tenths = Number(percentage.toFixed(1));
  return exact && Math.abs(tenths - percentage) < 1e-9 ? `${tenths}` : `≈${near}`;
}

function textOf(parts) {
  return parts.map((part) => part.textContent ?? part).join("");
}
