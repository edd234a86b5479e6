// The quick way to link a whole test: type the numbers of a question's skills, and Enter goes to the next.

import { el } from "../../../core/browser/dom.js";
import { hasModifier, onKeys, showText } from "../../../core/browser/fields.js";
import { notify, warn } from "../../../core/browser/toasts.js";
import { folded, quoted } from "./words.js";

/** {ids} of the skills in a text such as "1 4" or "add, carry", or else {problem}. */
function readSkills(text, skills) {
  const parts = text
    .split(/[,;]/)
    .flatMap((part) => (/^[\d\s]*$/.test(part) ? part.split(/\s+/) : part.trim()));
  const ids = new Set();
  for (const part of parts.filter(Boolean)) {
    const found = /^\d+$/.test(part) ? [skills[part - 1]].filter(Boolean) : named(folded(part), skills);
    if (found.length > 1)
      return { problem: `“${part}” could be ${quoted(found[0])} or ${quoted(found[1])}.` };
    if (!found.length)
      return {
        problem: `There is no skill “${part}”. Type numbers from 1 to ${skills.length}, with spaces between.`,
      };
    ids.add(found[0].id);
  }
  return { ids };
}

function named(word, skills) {
  const exact = skills.filter(({ label }) => folded(label) === word);
  return exact.length ? exact : skills.filter(({ label }) => folded(label).includes(word));
}

/** Link or unlink a skill and the selected question, which stays selected. A new link opens on its λ. */
export function toggleSkill(board, skill) {
  const link = { question: board.only.id, skill };
  const isLinked = board.graph.link(link.question, skill);
  board.edit(isLinked ? { op: "delete", nodes: [], links: [link] } : { op: "add_link", ...link });
  board.select([...board.selection], board.graph.link(link.question, skill));
}

/** Select the question that is `way` places on in the test, and return it if there is one. */
export function stepThroughTest(canvas, way) {
  const { graph, focused } = canvas.board;
  const questions = graph.testItems().flatMap((item) => graph.membersOf(item));
  const index = questions.indexOf(focused && graph.nodeOf(focused));
  const next = questions[index < 0 ? 0 : index + way];
  if (!next) return questions.length && notify(`That was the ${way > 0 ? "last" : "first"} question.`);
  if (canvas.board.centre) canvas.board.centre = next.id;
  canvas.reveal(canvas.board.selectNode(next.id));
  return next;
}

export function createNeedsField(canvas) {
  const { board } = canvas;
  const field = el("input", {
    type: "text",
    placeholder: "such as 1 3",
    title:
      "The numbers beside the skills, or their names with commas between. Enter goes to the next question.",
    autocomplete: "off",
  });
  let questionId = null;
  const read = () => readSkills(field.value, board.graph.plainSkills());

  function drop() {
    board.typedSkills = null;
    field.value = field.dataset.stored;
    board.onChange();
  }

  /** Returns false if the text cannot be read. Links through a junction are left alone. */
  function commit() {
    const question = board.graph.nodes.get(questionId);
    if (!question || field.value === field.dataset.stored) return true;
    const { ids, problem } = read();
    if (problem) {
      warn(`${problem} The skills of ${quoted(question)} were not changed.`);
      return false;
    }
    const gone = [...question.links.values()].filter(
      ({ skill }) => !ids.has(skill) && !board.graph.nodes.get(skill).isJunction,
    );
    const added = [...ids].filter((skill) => !question.links.has(skill));
    field.dataset.stored = field.value;
    board.typedSkills = null;
    board.editAs(`Chose the skills of ${quoted(question)}`, [
      ...(gone.length ? [{ op: "delete", nodes: [], links: gone.map((link) => link.parameter) }] : []),
      ...added.map((skill) => ({ op: "add_link", question: question.id, skill })),
    ]);
    if (board.only?.id === question.id) board.select([question.key], board.graph.link(question.id, added[0]));
    if (gone.some((link) => !link.isDefault))
      notify(`${quoted(question)} lost a link whose λ was set. Undo (Ctrl+Z) brings it back.`);
    return true;
  }

  field.addEventListener("input", () => {
    board.typedSkills = read().ids ?? board.typedSkills;
    board.onChange();
  });
  field.addEventListener("blur", () => {
    commit();
    drop();
  });
  onKeys(field, {
    Enter(event) {
      if (commit() && !stepThroughTest(canvas, event.shiftKey ? -1 : 1)) canvas.focus();
      else field.select();
    },
    Escape() {
      drop();
      canvas.focus();
    },
  });
  const root = el("label", { class: "needs" }, "Needs skills ", field);
  canvas.root.addEventListener("keydown", (event) => {
    const isDigit = /^\d$/.test(event.key) && !hasModifier(event);
    if (!isDigit || root.hidden || event.target !== canvas.root) return;
    // The digit then goes on to the field.
    field.focus();
    field.select();
  });

  /** Show the field for a question, or with none hide it. */
  function draw(question) {
    root.hidden = !question;
    if (!question) return;
    if (question.id !== questionId) {
      field.dataset.stored = field.value;
      board.typedSkills = null;
    }
    questionId = question.id;
    const numbers = board.graph
      .plainSkills()
      .flatMap(({ id }, index) => (question.links.has(id) ? [index + 1] : []));
    showText(field, numbers.join(" "));
  }

  return { root, draw };
}
