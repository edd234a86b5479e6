// Draws the matrix: skills across, what needs them down, a page of each at a time.

import { button, classNames, el, setAttributes, setText } from "../../../core/browser/dom.js";
import { appearance, cellsOf, headRows, outline } from "./matrix_cells.js";

const PAGE = { rows: 120, columns: 40 };
// With many skills a page has fewer rows, or each click would wait for its cells to be laid out.
const WIDE_PAGE = { rows: 50, columns: PAGE.columns };
const MOST_SKILLS_ON_A_LONG_PAGE = 24;
const MOST_SKILLS_IN_FULL_TYPE = 12;
// An upright name has two lines. Its height is given, because Firefox does not size a cell to upright text.
const UPRIGHT = { least: 56, most: 150, perCharacter: 7.5, oneLine: 12 };

function uprightHeight(names) {
  const lengthOf = ({ length }) =>
    length > UPRIGHT.oneLine ? Math.max(UPRIGHT.oneLine, 0.6 * length) : length;
  const longest = Math.max(...names.map(lengthOf));
  return Math.min(UPRIGHT.most, Math.max(UPRIGHT.least, Math.ceil(longest * UPRIGHT.perCharacter)));
}

export class Grid {
  rows = [];
  /** Whether skills without prerequisites have a row too, so that they can be given some. */
  hasEverySkill = false;
  table = el("table", {
    role: "grid",
    tabindex: 0,
    "aria-multiselectable": "true",
    "aria-label": "Matrix of links",
  });
  pagers = el("span", { class: "pagers row" });
  #pages = { rows: 0, columns: 0 };
  #size = PAGE;
  #shape;

  constructor(board) {
    this.board = board;
  }

  /** Lay the cells out for the nodes to show. Returns true if they are other cells than before. */
  arrange() {
    const all = outline(this.board, this.hasEverySkill);
    this.#size = all.columns.length > MOST_SKILLS_ON_A_LONG_PAGE ? WIDE_PAGE : PAGE;
    const [rows, skills] = Object.entries(this.#size).map(([axis, size]) => {
      this.#pages[axis] = Math.max(0, Math.min(this.#pages[axis], Math.ceil(all[axis].length / size) - 1));
      return all[axis].slice(this.#pages[axis] * size, (this.#pages[axis] + 1) * size);
    });
    const shape = JSON.stringify([rows, skills, all.rows.length, all.columns.length]);
    if (shape === this.#shape) return false;
    this.#shape = shape;
    this.rows = [...headRows(skills), ...rows.map((row) => cellsOf(row, skills))];
    const types = ["names", "shares", ...rows.map(({ type }) => type)];
    const [head, ...body] = this.rows.map((cells, row) =>
      el(
        "tr",
        { class: `of-${types[row]}` },
        ...cells.flatMap((cell, column) => this.#build(cell, row, column)),
      ),
    );
    this.table.replaceChildren(el("thead", {}, head), el("tbody", {}, ...body));
    const rowNoun = all.rows.every(({ type }) => type === "question") ? "questions" : "rows";
    this.pagers.replaceChildren(
      ...this.#pager("rows", rowNoun, all.rows.length),
      ...this.#pager("columns", "skills", all.columns.length),
    );
    return true;
  }

  /** Turn to the page that holds a parameter's row and column. */
  turnTo({ question, skill }) {
    const { rows, columns } = outline(this.board, this.hasEverySkill);
    const column = columns.indexOf(skill);
    const row = rows.findIndex(({ id }) => id === (question ?? skill));
    if (column >= 0) this.#pages.columns = Math.floor(column / this.#size.columns);
    if (row >= 0) this.#pages.rows = Math.floor(row / this.#size.rows);
  }

  turnToStart() {
    this.#pages.rows = 0;
  }

  paint(selected, active) {
    const { graph } = this.board;
    const names = this.rows[0].flatMap(({ skill }) => graph.nodes.get(skill)?.label ?? []);
    const isUpright = names.length > 6 && names.some((name) => name.length > 4);
    this.table.classList.toggle("upright-names", isUpright);
    this.table.classList.toggle("dense", names.length > MOST_SKILLS_IN_FULL_TYPE);
    setAttributes(this.table, { style: isUpright ? `--name-height: ${uprightHeight(names)}px` : "" });
    for (const cell of this.rows.flat().filter(({ element }) => element)) {
      const { text, title = "", tag = "", isDefault, isUnset, importance } = appearance(graph, cell);
      const isSelected = selected.has(cell);
      const state = [text, title, tag, isDefault, isUnset, importance, isSelected, cell === active].join();
      if (state === cell.painted) continue;
      cell.painted = state;
      setText(cell.element.firstChild, text);
      setAttributes(cell.element, {
        class: classNames(cell.kind, isDefault && "default", isUnset && "unset", cell === active && "active"),
        style: importance === undefined ? "" : `--shade: ${0.08 + 0.3 * importance}`,
        title,
        "data-tag": tag,
        "aria-selected": isSelected,
      });
    }
    setAttributes(this.table, { "aria-activedescendant": active?.element.id ?? "" });
  }

  cellOf(element) {
    const [, row, column] = element?.closest("td, th")?.id.match(/^ng-cell-(\d+)-(\d+)$/) ?? [];
    return this.rows[row]?.[column];
  }

  #build(cell, row, column) {
    Object.assign(cell, { row, column });
    if (cell.isCovered) return [];
    const scope = row === 0 ? "col" : column === 0 && "row";
    cell.element = el(
      scope ? "th" : "td",
      { id: `ng-cell-${row}-${column}`, scope, colspan: cell.span },
      el("span"),
    );
    return [cell.element];
  }

  #pager(axis, noun, count) {
    if (count <= this.#size[axis]) return [];
    const first = this.#pages[axis] * this.#size[axis];
    const last = Math.min(count, first + this.#size[axis]);
    const turn = (step) => () => {
      this.#pages[axis] += step;
      this.board.onChange();
    };
    return [
      button("‹", turn(-1), { "aria-label": `Earlier ${noun}`, disabled: first === 0 }),
      `${noun} ${first + 1}–${last} of ${count}`,
      button("›", turn(1), { "aria-label": `Later ${noun}`, disabled: last === count }),
    ];
  }
}
