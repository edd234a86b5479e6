// What the canvas shows of each item, given the selection: classes, tick boxes and the hint.

import { quoted } from "./words.js";

/** The keys of what a single selected item touches, looking through junctions. */
function litKeys({ graph, only }) {
  if (!only) return new Set();
  const own = only.kind === "group" ? graph.membersOf(only) : [only];
  const links = only.kind === "link" ? own : own.flatMap(({ id }) => graph.linksOf(id));
  const beyond = links.flatMap(({ skill, question }) => {
    const [from, to] = [graph.nodes.get(skill), graph.nodes.get(question)];
    return [
      ...(from.isJunction && from !== only ? from.links.values() : []),
      ...(to.isJunction && to !== only ? to.uses : []),
    ];
  });
  const lit = [...links, ...beyond].flatMap((link) => [
    link,
    graph.nodes.get(link.skill),
    graph.nodes.get(link.question),
  ]);
  return new Set(lit.map((item) => item.key));
}

/** A function from an item to its classes. `isAway` tells a link whose question is out of view. */
export function classifier({ board, source, target }, isAway) {
  const lit = source ? new Set() : litKeys(board);
  const isPrerequisite = (link) => {
    const child = board.graph.nodes.get(link.question);
    return child.kind === "skill" && !child.isJunction;
  };
  return (item) =>
    [
      item.isJunction ? "junction" : item.kind,
      item.isUnreported && !item.isJunction && "unreported",
      item.kind === "link" && isPrerequisite(item) && "prerequisite",
      item.kind === "link" && isAway(item) && "away",
      board.selection.has(item.key) && "selected",
      item.isDefault && "default",
      lit.has(item.key) ? "lit" : lit.size && "dim",
      item.key === source?.key && "source",
      item.key === target?.key && (board.canLink(source, item) ? "target" : "refused"),
    ]
      .filter(Boolean)
      .join(" ");
}

/** While a question is selected, each skill that is shown has a tick box, and the number to type for it. */
export function ticksOf({ board, places, source }) {
  const { graph, only, typedSkills } = board;
  if (only?.kind !== "question" || source) return [];
  const numbers = new Map(graph.plainSkills().map(({ id }, index) => [id, index + 1]));
  const skills = graph.ofKind("skill").filter(({ id }) => places.has(id));
  return skills.map(({ key, id, label, isJunction }) => {
    const isTicked = ((!isJunction && typedSkills) || only.links).has(id);
    return { key, id, label, isTicked, number: numbers.get(id) };
  });
}

/** What to say in the middle of a canvas with nothing on it. */
export function emptyText({ graph }) {
  return graph.nodes.size
    ? "This model is too large to draw whole. Search for a skill or a question, or use the matrix."
    : "Start with “+ Skill”: something that a learner either can or cannot do. Or paste a list, one to a line.";
}

export function hintOf({ board: { graph, only, selection }, places, source }) {
  const has = (kind) => graph.ofKind(kind).length > 0;
  if (!places.size) return "";
  if (source) return `Choose what to link ${quoted(source)} to. Escape cancels.`;
  if (!has("skill")) return "Now add the skills that these questions need, with “+ Skill”.";
  if (!has("question")) return "Add more skills, then questions with “+ Question”. A pasted list works too.";
  if (only?.isJunction) return `${only.label}. Drag it onto any other question that needs one of these.`;
  if (only?.kind === "skill")
    return "Drag it onto a question that needs it, or onto a skill that builds on it.";
  if (only?.kind === "group") return "Select a mark to give it its own wording and skills.";
  if (only?.kind === "question")
    return only.links.size || only.group ? "" : "Tick its skills, or type their numbers.";
  return selection.size ? "" : "Select a question to tick the skills that it needs.";
}
