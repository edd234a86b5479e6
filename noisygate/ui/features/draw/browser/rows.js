// The rows of the matrix, and the cells of each.
//
// A skill has a column. Whatever has links has a row: a question, a mark, a skill with prerequisites. A junction
// that only questions use has no column; its row stands under each of them, and holds that question's λ for it.

/** The first cell that can stand for a link. Above it are names and shares. */
export const FIRST_LINK = { row: 2, column: 4 };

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
