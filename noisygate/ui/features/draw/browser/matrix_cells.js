// The matrix's rows and cells: which there are, what they show, and the edits of several at once.
//
// A skill has a column. Whatever has links has a row: a question, a mark, a skill with prerequisites. A junction
// that only questions use has no column; its row stands under each of them, and holds that question's λ for it.

import { brief } from "../../../core/browser/numbers.js";
import { keyOf } from "../../../core/browser/preview.js";
import { counted, shareOf, tagOf, wholePercent } from "./words.js";

/** The first cell that can stand for a link. Above it are names and shares. */
export const FIRST_LINK = { row: 2, column: 4 };

const LEAK_KINDS = { and: "slip", or: "guess" };
const CHANCES = ["share", "prior", "guess", "slip"];

/** {rows, columns} of the nodes shown. A row is {type, id}, with the question that it is `under`, or a `text`. */
export function outline(board, hasEverySkill) {
  const { graph } = board;
  const shown = new Set(board.shownNodes());
  const columns = graph
    .ofKind("skill")
    .filter((skill) => shown.has(skill) && !graph.standsWithQuestions(skill));
  const hasColumn = new Set(columns);
  const skillRows = columns
    .filter((skill) => hasEverySkill || skill.links.size)
    .map(({ id }) => ({ type: "skill", id }));

  function rowsOf(question) {
    const linked = [...question.links.keys()].map((id) => graph.nodes.get(id));
    const junctions = linked.filter((skill) => shown.has(skill) && !hasColumn.has(skill));
    const own = { type: question.group ? "mark" : "question", id: question.id };
    return [own, ...junctions.map(({ id }) => ({ type: "junction", id, under: question.id }))];
  }
  const questionRows = graph.testItems().flatMap((item) => {
    const rows = graph
      .membersOf(item)
      .filter((question) => shown.has(question))
      .flatMap(rowsOf);
    return item.kind === "group" && rows.length ? [{ type: "group", id: item.id }, ...rows] : rows;
  });
  const section = (text, rows) =>
    skillRows.length && rows.length ? [{ type: "section", text }, ...rows] : rows;
  const rows = [
    ...section("Skills, and what each builds on", skillRows),
    ...section("Questions", questionRows),
  ];
  return { rows, columns: columns.map(({ id }) => id) };
}

const heading = (text = "") => ({ kind: "heading", text });

/** A cell that covers others, which keep their place in the row and are not drawn. */
function wide(cell, span) {
  return [{ ...cell, span }, ...Array.from({ length: span - 1 }, () => ({ ...heading(), isCovered: true }))];
}

export function headRows(skills) {
  return [
    [
      ...["Question", "Gate", "Guess", "Slip"].map(heading),
      ...skills.map((skill) => ({ kind: "name", skill })),
    ],
    [
      ...wide(heading("Learners who have the skill"), FIRST_LINK.column),
      ...skills.map((skill) => ({ kind: "share", skill })),
    ],
  ];
}

/** A cell is {kind}, with the ids of the `question`, `skill` or `group` that it is about. */
export function cellsOf({ type, id, under, text }, skills) {
  const width = FIRST_LINK.column + skills.length;
  if (type === "section") return wide(heading(text), width);
  if (type === "group") return wide({ kind: "name", group: id }, width);
  const links = skills.map((skill) => (skill === id ? heading() : { kind: "link", question: id, skill }));
  if (type === "question" || type === "mark")
    return [...["name", "gate", "guess", "slip"].map((kind) => ({ kind, question: id })), ...links];
  const second = under
    ? { kind: "link", question: under, skill: id, prefix: "λ " }
    : { kind: "gate", skill: id };
  return [{ kind: "name", skill: id }, second, ...wide({ kind: "prior", skill: id }, 2), ...links];
}

export function isChance(cell) {
  return CHANCES.includes(cell.kind);
}

export function isNumeric(cell) {
  return cell.kind === "link" || isChance(cell);
}

function parameterOf(graph, { kind, question, skill }) {
  const isFloor = ["guess", "slip"].includes(kind) && kind !== LEAK_KINDS[graph.nodes.get(question)?.gate];
  return isFloor ? { question, floor: true } : { question, skill };
}

export function itemOf(graph, cell) {
  return cell.group ? graph.groups.get(cell.group) : graph.items.get(keyOf(parameterOf(graph, cell)));
}

/** What the inspector shows for a cell: for a guess or a slip that was never given, the question. */
export function inspectedFor(graph, cell) {
  return itemOf(graph, cell) ?? (isChance(cell) ? graph.nodes.get(cell.question) : undefined);
}

/** Whether a cell holds an overall share that is no number of the model, but follows from several. */
export function isImplied(graph, cell) {
  return cell.kind === "share" && graph.isConditional(itemOf(graph, cell));
}

/** The cell's text, and for a link how strongly it is shaded. */
export function appearance(graph, cell) {
  const item = itemOf(graph, cell);
  if (!item) return isChance(cell) ? { text: "0%", isUnset: true } : { text: cell.text ?? "" };
  const { value, isDefault } = item;
  const isLoose = item.kind === "skill" && !item.links.size;
  switch (cell.kind) {
    case "name":
      return { text: item.label, title: item.label, tag: tagOf(item) };
    case "gate":
      return { text: isLoose ? "" : item.gate.toUpperCase() };
    case "link": {
      const exact = brief(value, 3);
      const text = `${cell.prefix ?? ""}${exact.startsWith("≈") ? brief(value, 2) : exact}`;
      return { text, isDefault, importance: 1 - value };
    }
    case "share":
      return { text: shareOf(graph, item), isDefault };
    case "prior":
      return isLoose ? { text: "" } : { ...conditionalPrior(item), isDefault };
    default:
      return { text: wholePercent(value), isDefault };
  }
}

function conditionalPrior({ value, gate, followsAbility }) {
  const [chance, isAnd] = [wholePercent(value), gate === "and"];
  const who = followsAbility ? `${isAnd ? "strong" : "weaker"} learners` : "learners";
  const short = followsAbility ? `at ${isAnd ? "best" : "worst"}` : `with ${isAnd ? "all" : "none"}`;
  return {
    text: `${chance} ${short}`,
    title: `${chance} of ${who} who have ${isAnd ? "all" : "none"} of the skills in this row`,
  };
}

/** @typedef {[string, object[]]} NamedEdits The arguments of `board.editAs`. */

/** @returns {NamedEdits} */
export function linkEdits(graph, cells) {
  const empty = cells.filter((cell) => cell.kind === "link" && !itemOf(graph, cell));
  const links = new Map(
    empty.map(({ question, skill }) => [keyOf({ question, skill }), { question, skill }]),
  );
  return [
    `Added ${counted(links.size, "link")}`,
    [...links.values()].map((link) => ({ op: "add_link", ...link })),
  ];
}

/**
 * Set every number among the cells. Empty cells become links only if there is no number among them.
 * @returns {NamedEdits}
 */
export function valueEdits(graph, cells, value) {
  const numeric = cells.filter(isNumeric);
  const filled = numeric.filter((cell) => isChance(cell) || itemOf(graph, cell));
  const set = (cell) => ({ op: "set_value", parameter: parameterOf(graph, cell), value });
  if (filled.length) {
    // A guess or a slip that was never given is 0 already.
    const edits = filled.filter((cell) => (value || itemOf(graph, cell)) && !isImplied(graph, cell)).map(set);
    return [`Set ${edits.length} numbers to ${filled.every(isChance) ? wholePercent(value) : value}`, edits];
  }
  const [, links] = linkEdits(graph, numeric);
  return [
    `Added ${links.length === 1 ? "a link" : `${links.length} links`} with λ ${value}`,
    [...links, ...numeric.map(set)],
  ];
}

/**
 * Give all the gate cells the gate that `leader` does not have.
 * @returns {NamedEdits}
 */
export function gateEdits(graph, cells, leader) {
  const gate = itemOf(graph, leader).gate === "and" ? "or" : "and";
  const nodes = cells.filter((cell) => cell.kind === "gate").map((cell) => itemOf(graph, cell));
  const edits = nodes
    .filter((node) => node.kind === "question" || (node.links.size && !node.isJunction))
    .map(({ id }) => ({ op: "set_gate", question: id, gate }));
  return [`Set ${edits.length} gates to ${gate.toUpperCase()}`, edits];
}
