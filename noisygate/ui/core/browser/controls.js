// The one control for every parameter: its value, what that means, and its range and note if wanted.
// It takes a λ from 0 to 1 and any other number as a percentage, or in the interview a count out of 100.
// ../controls.py says what a spec holds.

import { button, el, reconcileInOrder, setText } from "./dom.js";
import { commitAsTyped, showText } from "./fields.js";
import { brief, fromPercent, outOf100 } from "./numbers.js";
import { send, sendEdit } from "./outbox.js";
import { keyOf, setPreview } from "./preview.js";
import { createSlider } from "./slider.js";
import { warn } from "./toasts.js";

const FIRST_RANGE = 0.1;
const ROUNDING = 1e-12;

/**
 * Each control belongs to one parameter of one model for life.
 * In the interview, `props.turn` is set: the first field takes the focus, and Enter moves on.
 */
export function createControls(root) {
  const controls = new Map();
  let fields = [];
  let turn = null;
  let leaving = 0;

  function moveOn(field, parameter, wasTyped) {
    if (!turn) return;
    const next = fields[fields.indexOf(field) + 1];
    if (next) return next.focus();
    leaving = send({ do: "move_on", step: turn.next, unless_refused: wasTyped ? parameter : null });
    // Keys that are meant for the next step must not change this one.
    field.readOnly = true;
  }

  function create(spec) {
    const control = createControl(spec, (wasTyped) => moveOn(control.field, spec.parameter, wasTyped));
    return control;
  }

  function takeFocus() {
    const gate = turn.asksGate && document.querySelector('[data-part="step"] .gate [aria-pressed="true"]');
    (gate || fields[0])?.focus({ preventScroll: true });
  }

  return (props, received) => {
    const identity = (spec) =>
      [props.model, keyOf(spec.parameter), keyOf(spec.previews), spec.inCounts].join();
    const specs = new Map(props.controls.map((spec) => [identity(spec), spec]));
    const inOrder = reconcileInOrder(root, controls, specs, create);
    for (const [key, spec] of specs) controls.get(key).update(spec, received);
    fields = inOrder.map((control) => control.field);
    for (const field of received >= leaving ? fields : []) field.readOnly = false;

    const isNewTurn = props.turn && (props.turn.step !== turn?.step || props.turn.asksGate !== turn.asksGate);
    const isInHand = props.turn?.step === turn?.step && root.contains(document.activeElement);
    turn = props.turn;
    // The gate's buttons are in another part, which may get its content a moment later.
    if (isNewTurn && !isInHand) requestAnimationFrame(takeFocus);
  };
}

/** `onEnter` is told whether the Enter has just sent a number. */
function createControl(firstSpec, onEnter) {
  const { parameter, previews, inCounts, isCount, unit } = firstSpec;
  const sendsCounts = inCounts || isCount;
  const top = unit ? 100 : 1;
  let spec = firstSpec;
  let lastSent = 0;
  let mistake = [];

  const onScale = (position) => (unit ? fromPercent(position) : position);
  const shareAt = (value) => (1 - value) * spec.meaning.share_at_0 + value * spec.meaning.share_at_1;
  const positionOf = (value) => (inCounts ? 100 * shareAt(value) : top * value);

  /** The parameter's value at a position. Null for a count that no value gives. */
  function valueAt(position) {
    if (!inCounts) return onScale(position);
    const [at0, at1, share] = [shareAt(0), shareAt(1), onScale(position)];
    if (Math.abs(at1 - at0) < ROUNDING) return Math.abs(share - at0) < ROUNDING ? spec.value : null;
    const value = (share - at0) / (at1 - at0);
    return value > -ROUNDING && value < 1 + ROUNDING ? Math.min(1, Math.max(0, value)) : null;
  }

  function onInvalid(shown, isLeaving) {
    mistake = shown;
    // The control may be gone in a moment, and its message with it.
    if (isLeaving) warn(shown[0]);
    describe();
  }

  function moveValue(position) {
    mistake = [];
    setPreview(previews, valueAt(position));
    describe();
  }

  function commitValue(position) {
    mistake = [];
    lastSent = sendsCounts ? sendCount(onScale(position)) : sendValue(onScale(position));
    setPreview(previews, valueAt(position), lastSent);
    describe();
  }

  function sendCount(share) {
    return send({ do: "state_share", parameter, share, keeps_counts: inCounts });
  }

  function sendValue(value) {
    return sendEdit({ op: "set_value", parameter, value });
  }

  function sendRange(range, isInCounts) {
    lastSent = isInCounts
      ? send({ do: "state_range", parameter, shares: range })
      : sendEdit({ op: "set_range", parameter, range });
  }

  function commitRange() {
    mistake = [];
    const range = ends.map((end) => end.position()).sort((a, b) => a - b);
    if (range[0] > main.position() + ROUNDING * top || range[1] < main.position() - ROUNDING * top) {
      mistake = [`The range must contain the value, ${main.field.value}. Move the value first.`];
      return showStored();
    }
    // Through a percentage and back, an end that equals the value may miss it in the last digit.
    const exact = (end) => (!inCounts && Math.abs(end - spec.value) < ROUNDING ? spec.value : end);
    sendRange(range.map(onScale).map(exact), sendsCounts);
    describe();
  }

  function toggleRange() {
    const reach = FIRST_RANGE / (inCounts ? Math.abs(shareAt(1) - shareAt(0)) || 1 : 1);
    const value = valueAt(main.position()) ?? spec.value;
    const around = [value - reach, value + reach].map((end) => Math.min(1, Math.max(0, +end.toFixed(12))));
    sendRange(spec.range ? null : around, isCount);
  }

  function keepValue() {
    // A number typed just before the click is already on its way, and is the one to keep.
    if (!mistake.length && main.position() === positionOf(spec.value)) {
      lastSent = isCount ? sendCount(spec.value) : sendValue(spec.value);
    }
    main.thumb.focus({ preventScroll: true });
  }

  function openNote() {
    note.hidden = false;
    note.focus();
  }

  const main = createSlider({ top, onInvalid, onMove: moveValue, onCommit: commitValue, onEnter });
  const ends = [0, 1].map(() => createSlider({ top, onInvalid, onMove: describe, onCommit: commitRange }));
  const title = el("span", { class: "title grow" });
  const badge = el("span");
  const rail = el("div", { class: "rail" }, ...ends.map((end) => end.thumb));
  const scale = el("div", { class: "scale", "aria-hidden": "true" });
  const sentence = el("p", { class: "sentence" });
  const followers = el("p", { class: "hint" });
  const problem = el("p", { class: "message warning", role: "alert" });
  const suffix = () => (unit ? el("span", { class: "unit" }, unit) : "");
  const between = el(
    "p",
    { class: "between row" },
    "Between ",
    ends[0].field,
    " and ",
    ends[1].field,
    suffix(),
  );
  const keep = button("Keep this value", keepValue, { class: "keep" });
  const rangeToggle = button("", toggleRange, { class: "link" });
  const addNote = button("Add a note", openNote, { class: "link" });
  const remove = button("", () => sendEdit({ op: "unset", parameter }), { class: "link" });
  const links = [rangeToggle, addNote, remove];
  const note = el("textarea", { rows: 1, placeholder: "Why this value?", hidden: true });
  commitAsTyped(note, (text) => {
    lastSent = sendEdit({ op: "set_note", parameter: spec.noteOn, note: text.trim() ? text : "" });
  });
  const root = el(
    "div",
    { class: "control box stack", role: "group" },
    el("div", { class: "heading row nowrap" }, title, badge, main.field, suffix()),
    el("div", {}, main.thumb, rail, scale),
    // Beside a question in words, the sentence is only the parameter's value, and shares a line.
    inCounts ? "" : sentence,
    problem,
    // The links keep their place when the button goes, or a click on them could miss.
    el("div", { class: "extras row" }, ...(inCounts ? [sentence, keep, ...links] : [...links, keep])),
    between,
    note,
    followers,
  );

  function describe() {
    const value = valueAt(main.position());
    const { symbol, group, outcome } = spec.meaning;
    const count = el("b", {}, outOf100(shareAt(value)));
    if (!inCounts) sentence.replaceChildren(`${group}, `, count, ` ${outcome}.`);
    else if (value === null) setText(sentence, spec.contradictions[isBeyondOne() ? 1 : 0]);
    else setText(sentence, inOwnTerms(symbol, value));
    sentence.classList.toggle("contradiction", value === null);
    main.thumb.setAttribute("aria-valuetext", `${main.field.value}. ${sentence.textContent}`);
    const [low, high] = ends.map((end) => end.position() / top).sort((a, b) => a - b);
    rail.style.cssText = `--low: ${low}; --high: ${high}`;
    problem.replaceChildren(...(mistake.length ? mistake : [spec.objection]));
    problem.hidden = !problem.textContent;
  }

  function isBeyondOne() {
    const share = onScale(main.position());
    return Math.abs(share - shareAt(1)) <= Math.abs(share - shareAt(0));
  }

  function showStored() {
    main.show(positionOf(spec.value));
    const range = (spec.range ?? [0, 1]).map(positionOf).sort((a, b) => a - b);
    for (const [index, end] of ends.entries()) end.show(range[index]);
    showText(note, spec.note);
    describe();
  }

  function update(newSpec, received) {
    // A switch of gate takes the note to another control.
    if (spec.note && !newSpec.note && document.activeElement !== note) note.hidden = true;
    spec = newSpec;
    setText(title, spec.title);
    root.setAttribute("aria-label", spec.name);
    main.setLabel(spec.name);
    ends[0].setLabel(`Lower end for the ${spec.name}`);
    ends[1].setLabel(`Upper end for the ${spec.name}`);
    note.setAttribute("aria-label", `Note on the ${spec.name}`);
    note.maxLength = spec.noteLength;
    scale.replaceChildren(...spec.scale.map((text) => el("span", {}, text)));
    showSource(badge, spec.source, spec.origin);
    keep.hidden = spec.isSaid;
    setText(followers, spec.followers);
    followers.hidden = !spec.followers;
    setText(remove, spec.removal);
    remove.hidden = !spec.removal;
    rail.hidden = between.hidden = !spec.range;
    note.hidden &&= !spec.note;
    setText(addNote, spec.note ? "Edit the note" : "Add a note");
    setText(rangeToggle, spec.range ? "Remove the range" : "Not sure? Give a range");
    // Older data would briefly take back what the user has just set.
    if (received >= lastSent) showStored();
  }

  return { root, update, field: main.field };
}

/** What a count is stored as. A prior is the count itself. */
function inOwnTerms(symbol, value) {
  if (symbol === "prior" || symbol === "share") return "";
  const figure = symbol === "λ" ? brief(value, 4) : `${brief(100 * value, 2)}%`;
  return `${symbol} = ${figure}`.replace("= ≈", "≈ ");
}

/** Say where a number came from. One that was set needs no mark. */
export function showSource(badge, source, why) {
  setText(badge, source === "fitted" ? "from a class" : source);
  badge.className = source === "default" ? "badge default" : "badge worked";
  badge.title = source === "default" ? "Nobody has set this value yet" : why;
  badge.hidden = source === "set";
}
