// How the editor writes names and numbers, and reads the marks at the end of a name.

import { percent } from "../../../core/browser/numbers.js";

// The marks that a test paper prints after a question, as in "Find the mass of iron. [3 marks]".
const UNIT = String.raw`(?:total:?\s*)?(\d+)\s*(?:marks?|points?|pts?\.?)`;
const IN_BRACKETS = new RegExp(String.raw`^(.*\S)\s*[[(]\s*${UNIT}\s*[\])]\.?$`, "i");
// Without brackets, "Plot these: 3 points" is no worth, so only the word "marks" will do.
const SET_APART = /^(.*\S)(?:\s+[-–—]\s+|(?<=[.?!])\s+|\s*\t\s*)(\d+)\s*marks?\.?$/i;
const BARE = /^(.*\S)\s+\[(\d+)\]$/;

export function quoted({ label }) {
  return `“${label}”`;
}

export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Without case or accents, so that "eta" finds "Età". */
export function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

export function kindOf(item) {
  if (item.isJunction) return "either of";
  if (item.group) return "mark";
  return item.kind === "group" ? "question" : item.kind;
}

/** What sets a question apart from an open one that is worth one mark. */
export function tagOf({ marks, options }) {
  return [options && `${options} options`, marks > 1 && counted(marks, "mark")].filter(Boolean).join(", ");
}

export function wholePercent(chance) {
  return percent(chance, 0);
}

/** How many of all learners have a skill. It is empty until Python has worked it out. */
export function shareOf(graph, skill) {
  if (!graph.isConditional(skill)) return wholePercent(skill.value);
  const share = graph.shares.get(skill.id);
  if (share === undefined) return "";
  return graph.areSharesExact ? wholePercent(share) : `≈${Math.round(100 * share)}%`;
}

/** A bare "[3]" could be an index or a reference, unless most lines have one and they do not just count up. */
function areBareNumbersMarks(lines) {
  const numbers = lines.flatMap((line) => BARE.exec(line)?.[2] ?? []).map(Number);
  const countsUp = numbers.every((number, index) => number === index + 1);
  return numbers.length > Math.max(1, lines.length / 2) && !countsUp;
}

/** {label, marks} for each line. Where it gives no marks from 1 to `most`, the line is all label. */
export function withMarks(lines, most) {
  const patterns = [IN_BRACKETS, SET_APART, ...(areBareNumbersMarks(lines) ? [BARE] : [])];
  return lines.map((line) => {
    const [, label, figure] = patterns.map((pattern) => pattern.exec(line)).find(Boolean) ?? [];
    const marks = Number(figure);
    const isWorth = marks >= 1 && marks <= most;
    return { label: (isWorth ? label : line).replace(/\s+/g, " "), marks: isWorth ? marks : undefined };
  });
}
