// How the editor writes names and numbers.

import { percent } from "../../../core/browser/numbers.js";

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
