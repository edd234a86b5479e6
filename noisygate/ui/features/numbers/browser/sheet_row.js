// One row of the quick sheet: a name that opens its details, for a question its kind and marks, and a share.

import { showSource } from "../../../core/browser/controls.js";
import { button, el, setText } from "../../../core/browser/dom.js";
import { complaint, hasUnsentText, numberField, onKeys, showText } from "../../../core/browser/fields.js";
import { asTyped, fromPercent } from "../../../core/browser/numbers.js";
import { send, sendEdit } from "../../../core/browser/outbox.js";
import {
  createKindChoice,
  createMarksField,
  createOrderChoice,
  MARKS_JOINED,
  readMarks,
} from "../../../core/browser/question_fields.js";
import { notify, warn } from "../../../core/browser/toasts.js";
import { readShare } from "./sheet_parsing.js";

/** `sheet` has {props, submit, fillDown}; see sheet.js. */
export function createRow(firstSpec, sheet) {
  const { id } = firstSpec;
  let spec = firstSpec;
  let lastSent = 0;
  let mistake = [];
  let isTyping = false;

  /** Commit what was typed, and say whether all is well. */
  function commit(event) {
    return commitMarks(event) && commitShare(event);
  }

  function commitMarks(event) {
    if (marks.value === marks.dataset.stored) return true;
    const { marks: count, problem } = readMarks(marks.value.trim() || "1", sheet.props().limits.marks);
    marks.value = marks.dataset.stored;
    if (problem) complain(problem);
    else if (count !== spec.marks) sheet.submit([{ id, marks: count }]);
    if (problem && event?.type === "blur") warn(problem);
    return !problem;
  }

  function commitShare(event) {
    // Not a comparison of texts: typing the number that is already there confirms it.
    if (!isTyping) return true;
    const text = field.value;
    dropTyping(field);
    mistake = [];
    const { share, problem, readings } = text.trim() ? readShare(text, sheet.props().words, spec.marks) : {};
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

  function dropTyping(input) {
    isTyping = false;
    input.value = input.dataset.stored;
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
    const hasNewButton = parts.some((part) => part.nodeType && part.parentNode !== problem);
    if (hasNewButton || problem.textContent !== textOf(parts)) problem.replaceChildren(...parts);
    problem.hidden = !parts.length;
  }

  function toggleApart(event) {
    if (event.detail > 1) return;
    if (spec.isApart) notify(MARKS_JOINED);
    sendEdit({ op: "tell_apart", question: id, apart: !spec.isApart });
  }

  /** Show an entry at once, until Python has had the command with this number. */
  function expect({ share, clears, overrides, ...kindAndMarks }, number) {
    lastSent = number;
    mistake = [];
    spec = { ...spec, ...kindAndMarks };
    if (clears) spec = { ...spec, given: null };
    if (share !== undefined) spec = { ...spec, given: fromPercent(share), source: "set" };
    if (clears || share !== undefined) dropTyping(field);
    draw();
  }

  const name = button("", () => send({ do: "view", changes: { step: spec.details } }), {
    class: "link name ellipsis",
  });
  const kind = createKindChoice((options) => sheet.submit([{ id, options }]));
  const marks = createMarksField();
  const order = createOrderChoice((chosen) => sheet.submit([{ id, order: chosen }]));
  const apart = button("Tell apart", toggleApart, { class: "link" });
  const ofMarks = el("span", { class: "of-marks" }, order.root, apart);
  kind.root.dataset.column = "kind";
  marks.dataset.column = "marks";
  const unit = el("span", { class: "unit" });
  const field = numberField({ "data-column": "share" });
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
    el("span", { class: "named" }, name, badge),
    ...("options" in spec
      ? [kind.root, down("kind", "Fill down: give every row below this kind (Ctrl+D)")]
      : []),
    ...("marks" in spec ? [marks, ofMarks] : []),
    field,
    unit,
    down("share", "Fill down: give the empty rows below this share (Ctrl+D)"),
    problem,
  );
  for (const input of [marks, field]) {
    input.addEventListener("focus", () => input.select());
    input.addEventListener("blur", commit);
    onKeys(input, { Escape: () => dropTyping(input) });
  }
  field.addEventListener("input", () => {
    isTyping = true;
  });

  function drawKindAndMarks() {
    kind.show(spec.options, spec.guess);
    showText(marks, `${spec.marks ?? ""}`);
    ofMarks.hidden = !(spec.marks > 1);
    order.show(spec.order ?? "any");
    setText(apart, spec.isApart ? "Join" : "Tell apart");
    kind.root.setAttribute("aria-label", `Kind of ${spec.label}`);
    marks.setAttribute("aria-label", `Marks for ${spec.label}`);
    order.root.setAttribute("aria-label", `Order of the marks of ${spec.label}`);
    apart.setAttribute("aria-label", `${apart.textContent} the marks of ${spec.label}`);
  }

  function draw() {
    setText(name, spec.mark ?? spec.label);
    root.classList.toggle("is-mark", Boolean(spec.mark));
    name.title = `${spec.label}: open its details`;
    drawKindAndMarks();
    const [isAverage, shown, before] = [spec.marks > 1, shareText(spec), field.value];
    field.setAttribute("aria-label", `${isAverage ? "Average mark" : "Share"} for ${spec.label}`);
    field.title = isAverage ? "The average mark, or a percentage of the marks" : "";
    setText(unit, isAverage ? `of ${spec.marks}` : "%");
    field.placeholder = shown;
    if (!(isTyping && hasUnsentText(field))) showText(field, spec.given === null ? "" : shown);
    if (field.value !== before && document.activeElement === field) field.select();
    showSource(badge, spec.source, spec.origin);
    // An empty field says the rest.
    badge.hidden ||= spec.given === null;
    showProblem();
  }

  function update(newSpec, received) {
    // Older data would briefly take back what the user has just entered.
    if (received < lastSent) return;
    spec = newSpec;
    draw();
  }

  const share = () => (spec.given === null ? null : 100 * spec.given);
  const row = { root, id, field, update, commit, complain, expect, share, spec: () => spec };
  return row;
}

/** A percentage, or an average mark. Where nobody typed it, few digits are easier to compare with a belief. */
function shareText({ share, given, source, marks }) {
  const top = marks > 1 ? marks : 100;
  if (source === "set") return asTyped(top * given);
  const chance = source === "pooled" ? given : share;
  const places = chance < 0.01 || chance > 0.99 ? 2 : marks > 1 ? 1 : 0;
  const near = Number((top * chance).toFixed(places));
  return given === null || Math.abs(near - top * chance) < 1e-9 ? `${near}` : `≈${near}`;
}

function textOf(parts) {
  return parts.map((part) => part.textContent ?? part).join("");
}
