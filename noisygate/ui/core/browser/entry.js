// Reading a number that someone has typed. Every field refuses nonsense and queries a doubt in the same way.

import { button, el } from "./dom.js";
import { parseUpTo } from "./numbers.js";

/** @typedef {{value?: number, problem?: string, readings?: number[]}} Reading */

/**
 * {value} from 0 to `top`, or else a {problem}. A `top` of 100 asks for a percentage, where 0.7 may mean 70% or
 * 0.7%. The problem then comes with those two `readings`.
 * @returns {Reading}
 */
export function readEntry(text, top) {
  const value = parseUpTo(text, top);
  if (value === null) {
    const count = top === 1 ? parseUpTo(text, 100) : null;
    const hint = count === null ? "" : ` For ${count} in 100, type ${count}%.`;
    return { problem: `“${text}” is not a number from 0 to ${top}. Nothing was changed.${hint}` };
  }
  if (top !== 100 || value === 0 || value > 1 || /[%/]/.test(text)) return { value };
  const likely = Number((100 * value).toPrecision(12));
  const problem = `Does “${text.trim()}” mean ${likely}% or ${value}%? Nothing was changed yet.`;
  return { problem, readings: [likely, value] };
}

/**
 * What to show of a problem: its words, and a button for each reading. `choose` gets that and its index.
 * @param {Reading} entry
 */
export function complaint({ problem, readings = [] }, choose) {
  const choices = readings.map((reading, index) => button(`${reading}%`, () => choose(reading, index)));
  return choices.length ? [problem, el("span", { class: "readings" }, ...choices)] : [problem];
}

/** Let a template's field with `data-percent` send only a plain number. Problems show in its paragraph. */
export function vetPercentField(event) {
  const field = event.target;
  if (!field.matches("[data-percent]")) return;
  const paragraph = field.closest("p");
  paragraph.querySelector(".message")?.remove();
  const isCleared = field.dataset.percent === "optional" && !field.value.trim();
  const entry = isCleared ? {} : readEntry(field.value, 100);
  field.value = isCleared ? "" : (entry.value ?? field.defaultValue);
  if (!entry.problem) return;
  event.stopPropagation();
  function choose(reading) {
    field.value = `${reading}%`;
    field.focus();
    field.dispatchEvent(new Event("change", { bubbles: true }));
  }
  paragraph.append(el("span", { class: "message warning", role: "alert" }, ...complaint(entry, choose)));
}
