// Levels, alternatives and marks: what a teacher asks for, as edits of skills, questions and links.

import { MARKS_JOINED } from "../../../core/browser/question_fields.js";
import { notify } from "../../../core/browser/toasts.js";
import { roomUnder, slideDown, stacked } from "./layout.js";
import { quoted } from "./words.js";

/** Add the next skill of a chain, which nobody has without this one, and return it. */
export function addLevel(board, skill) {
  const { sizes } = board.props;
  const id = board.freeId("s", board.graph.plainSkills().length + 1);
  const [, stem, level] = /^(.*level )(\d+)$/i.exec(skill.label) ?? [null, `${skill.label}, level `, 1];
  const label = `${stem}${Number(level) + 1}`.slice(0, board.props.limits.label);
  const position = [skill.position[0], skill.position[1] + sizes.row];
  const link = { question: id, skill: skill.id };
  board.editAs(`Added a level after ${quoted(skill)}`, [
    { op: "move", positions: roomUnder(board, skill, position[1]) },
    { op: "add_skill", id, label, position, after: skill.id },
    { op: "add_link", ...link },
    { op: "set_value", parameter: link, value: 0 },
  ]);
  return board.selectNode(id);
}

/** The skills of a question that could become alternatives. */
export function possibleAlternatives(graph, question) {
  const skills = [...question.links.keys()]
    .map((id) => graph.nodes.get(id))
    .filter((skill) => !skill.isJunction);
  return question.kind === "question" && question.gate === "and" && skills.length > 1 ? skills : [];
}

/** {question, skills} if the selection is two or more links of one question, or it and two or more skills. */
export function selectedAlternatives(board) {
  const { graph } = board;
  const items = board.selected();
  const questions = new Set(items.filter((item) => item.kind !== "skill").map((item) => graph.nodeOf(item)));
  if (questions.size !== 1) return null;
  const [question] = questions;
  const skills = [...new Set(items.flatMap((item) => graph.nodes.get(item.parameter.skill) ?? []))];
  const possible = possibleAlternatives(graph, question);
  return skills.length > 1 && skills.every((skill) => possible.includes(skill)) ? { question, skills } : null;
}

/** A junction of the same skills is used again. */
export function addEither(board, { question, skills }) {
  const { sizes } = board.props;
  const isSame = ({ isJunction, links }) =>
    isJunction && links.size === skills.length && skills.every(({ id }) => links.has(id));
  const id = board.graph.ofKind("skill").find(isSame)?.id ?? board.freeId("either", 1);
  const [x, y] = question.position;
  /** @type {[number, number]} */
  const beside = [x + (skills[0].position[0] > x ? 1 : -1) * sizes.junctionOffset, y];
  const position = slideDown(board, beside, sizes.junction, sizes.row / 3);
  board.edit({
    op: "add_either",
    id,
    question: question.id,
    skills: skills.map((skill) => skill.id),
    position,
  });
  board.select([question.key]);
}

/** Show the marks of a question one by one, or as one question again. */
export function toggleApart(board, item) {
  const { id, kind } = item.group ?? item;
  board.edit({ op: "tell_apart", question: id, apart: kind !== "group" });
  if (kind === "group") notify(MARKS_JOINED);
}

/** `way` is −1 for earlier and 1 for later. */
export function moveMark(board, mark, way) {
  const { id, steps: before } = mark.group;
  const steps = before.filter((step) => step !== mark.id);
  steps.splice(before.indexOf(mark.id) + way, 0, mark.id);
  board.editAs(`Made ${quoted(mark)} mark ${steps.indexOf(mark.id) + 1} of ${quoted(mark.group)}`, [
    { op: "set_steps", id, steps },
    { op: "move", positions: stacked(steps, board.graph.nodes.get(before[0]).position, board.props.sizes) },
  ]);
}

/** What follows the deletion of `ids`: the other marks close up, and a last one is a plain question again. */
export function closingUp({ graph, props: { sizes } }, ids) {
  return [...graph.groups.values()].flatMap(({ id, steps: before }) => {
    const steps = before.filter((step) => !ids.includes(step));
    if (ids.includes(id) || !steps.length || steps.length === before.length) return [];
    const move = { op: "move", positions: stacked(steps, graph.nodes.get(before[0]).position, sizes) };
    return steps.length > 1 ? [move] : [move, { op: "set_marks", question: id, marks: 1 }];
  });
}
