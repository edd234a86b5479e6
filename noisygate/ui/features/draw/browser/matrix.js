// The skills × questions matrix, worked like a spreadsheet.

import { button, el } from "../../../core/browser/dom.js";
import { complaint, editInPlace, hasCtrl } from "../../../core/browser/fields.js";
import { asTyped, fromPercent, readEntry } from "../../../core/browser/numbers.js";
import { send } from "../../../core/browser/outbox.js";
import { keyOf } from "../../../core/browser/preview.js";
import { warn } from "../../../core/browser/toasts.js";
import { DIRECTIONS } from "./canvas_keys.js";
import {
  FIRST_LINK,
  gateEdits,
  inspectedFor,
  isChance,
  isImplied,
  isNumeric,
  itemOf,
  linkEdits,
  valueEdits,
} from "./matrix_cells.js";
import { Grid } from "./matrix_grid.js";
import { kindOf, shareOf } from "./words.js";

const EXTREMES = {
  0: "Cells hold λ, so 0 makes a link decisive. To remove a link, press Delete.",
  1: "Cells hold λ, so 1 makes a link with no effect. For an ordinary link, type x in an empty cell.",
};

export class Matrix {
  #selected = new Set();
  #active = null;
  #anchor = null;

  constructor(board) {
    this.board = board;
    this.grid = new Grid(board);
    const field = el("input", { type: "text", inputmode: "decimal", class: "number" });
    const set = el(
      "form",
      { class: "row" },
      el("label", {}, "Set selected to ", field),
      el("button", {}, "Set"),
    );
    set.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#setNumbers(field.value);
    });
    const link = button("Link", () => this.#apply(linkEdits(board.graph, [...this.#selected])));
    this.actions = el("fieldset", { class: "row" }, link, set);
    this.everySkill = button("Prerequisites", () => this.#toggleSkillRows(), {
      title: "Give every skill a row, in which to link the skills that it builds on",
    });
    const footer = el("div", { class: "footer row spread" }, this.everySkill, this.grid.pagers, this.actions);
    this.scroller = el("div", { class: "scroll" }, this.grid.table);
    this.root = el("div", { class: "matrix" }, this.scroller, footer);
    this.#listenToPointer();
    this.grid.table.addEventListener("keydown", (event) => this.#press(event) && event.preventDefault());
  }

  draw() {
    const { inspected, graph } = this.board;
    const before = this.#active;
    const isRearranged = this.grid.arrange();
    if (isRearranged || (inspected && !this.#standsForSelection(before))) {
      const isAsBefore = (cell) =>
        ["kind", "question", "skill", "group"].every((key) => cell[key] === before?.[key]);
      const cells = this.grid.rows
        .flat()
        .filter((cell) => (inspected ? this.#standsForSelection(cell) : isAsBefore(cell)));
      const isSameKind = (cell) => cell.kind === before?.kind;
      this.#active = this.#anchor = cells.find(isAsBefore) ?? cells.find(isSameKind) ?? cells[0] ?? null;
      this.#selected = new Set(this.#active ? [this.#active] : []);
    }
    this.grid.paint(this.#selected, this.#active);
    this.actions.disabled = ![...this.#selected].some(isNumeric);
    this.everySkill.disabled = graph.plainSkills().length < 2;
    this.everySkill.setAttribute("aria-pressed", this.grid.hasEverySkill);
  }

  /** Those that the fields under the matrix are about: the questions whose rows have a selected cell. */
  questions() {
    const { nodes, groups } = this.board.graph;
    const items = [...this.#selected].map((cell) => groups.get(cell.group) ?? nodes.get(cell.question));
    return [...new Set(items)].filter((item) => item && item.kind !== "skill");
  }

  hint() {
    if (!this.board.graph.nodes.size) return "Start with “+ Skill” and “+ Question”, or paste a list.";
    if (this.#selected.size > 1) return `${this.#selected.size} cells selected`;
    return "Type x to link. A link shows its λ: bluer matters more.";
  }

  focus() {
    this.grid.table.focus({ preventScroll: true });
  }

  /** Bring an item into sight: just so, or with `closely` in the middle. */
  reveal(item, closely = false) {
    this.grid.turnTo(item.parameter);
    this.draw();
    this.#scrollToActive(closely ? "center" : "nearest");
  }

  add(kind) {
    this.rename(this.board.add(kind));
  }

  /** Of the item that has just been selected. */
  rename(item) {
    this.reveal(item);
    const cell = this.grid.rows
      .flat()
      .find((each) => each.kind === "name" && itemOf(this.board.graph, each) === item);
    if (!cell) return;
    this.#goTo(cell, false);
    this.#edit();
  }

  /** A group of marks is inspected through its first, so only the selection tells the two apart. */
  #standsForSelection(cell) {
    const { graph, inspected, only } = this.board;
    const item = cell && cell.kind !== "heading" && inspectedFor(graph, cell);
    return (
      Boolean(item) &&
      keyOf(item.parameter) === inspected &&
      (item.kind === "group") === (only?.kind === "group")
    );
  }

  #toggleSkillRows() {
    this.grid.hasEverySkill = !this.grid.hasEverySkill;
    this.grid.turnToStart();
    this.board.onChange();
    this.scroller.scrollTop = 0;
  }

  #scrollToActive(block = "nearest") {
    this.#active?.element.scrollIntoView({ block, inline: "nearest", container: "nearest" });
  }

  #select(cells, active) {
    const { graph } = this.board;
    this.#selected = new Set(cells);
    this.#active = active;
    const deletable = cells.filter(
      (cell) => cell.kind === "link" || (cell.kind === "name" && cells.length === 1),
    );
    const keys = deletable.flatMap((cell) => itemOf(graph, cell)?.key ?? []);
    this.board.select(keys, inspectedFor(graph, active) ?? null);
  }

  /** Select from the anchor to a cell, or with `extend` false that cell alone. */
  #goTo(cell, extend) {
    if (!extend || !this.#anchor) this.#anchor = cell;
    const between = (axis) => [
      Math.min(this.#anchor[axis], cell[axis]),
      Math.max(this.#anchor[axis], cell[axis]) + 1,
    ];
    const cells = this.grid.rows.slice(...between("row")).flatMap((row) => row.slice(...between("column")));
    this.#select(
      cells.filter(({ kind }) => kind !== "heading"),
      cell,
    );
  }

  #selectLine(cell, axis) {
    const all = axis === "row" ? this.grid.rows[cell.row].slice(FIRST_LINK.column) : this.#column(cell);
    const line = all.filter(({ kind }) => kind !== "heading");
    if (line.length) this.#select(line, line.find((each) => itemOf(this.board.graph, each)) ?? line[0]);
  }

  #column(cell) {
    return this.grid.rows.slice(FIRST_LINK.row).map((row) => row[cell.column]);
  }

  #step([dx, dy], extend) {
    const { rows } = this.grid;
    let cell =
      this.#active ?? [...rows.slice(FIRST_LINK.row).flat(), ...rows[0]].find(({ kind }) => kind === "name");
    if (this.#active) {
      do cell = rows[cell.row + dy]?.[cell.column + dx];
      while (cell?.kind === "heading");
    }
    if (!cell) return;
    this.#goTo(cell, extend);
    this.#scrollToActive();
  }

  #apply([summary, edits]) {
    const [cells, active] = [[...this.#selected], this.#active];
    const rows = this.grid.rows;
    this.board.editAs(summary, edits);
    // New links are now there to be inspected and deleted.
    if (rows === this.grid.rows) this.#select(cells, active);
  }

  #setNumbers(text, cells = [...this.#selected]) {
    const isPercentage = cells.some(isChance);
    const entry = readEntry(text, isPercentage ? 100 : 1);
    const choose = (reading) => {
      this.#setNumbers(`${reading}%`, cells);
      this.focus();
    };
    if (entry.problem) return warn(...complaint(entry, choose));
    const value = isPercentage ? fromPercent(entry.value) : entry.value;
    const { graph } = this.board;
    // As in the quick sheet, Python works out the numbers that give such a share, or says why there are none.
    const entries = cells
      .filter((cell) => isImplied(graph, cell))
      .map(({ skill }) => ({ id: skill, share: value, overrides: true }));
    if (entries.length) send({ do: "fill_sheet", entries });
    this.#apply(valueEdits(graph, cells, value));
    // In a table of which question needs which skill, 0 and 1 mean nearly the opposite.
    if (value in EXTREMES && cells.some((cell) => cell.kind === "link")) warn(EXTREMES[value]);
  }

  #toggle() {
    const [{ graph }, cells] = [this.board, [...this.#selected]];
    const newLinks = linkEdits(graph, cells);
    if (this.#active.kind === "gate") this.#apply(gateEdits(graph, cells, this.#active));
    else if (newLinks[1].length) this.#apply(newLinks);
    else if (this.#active.kind === "link") this.board.removeSelected();
  }

  #edit(typed) {
    const [cell, cells] = [this.#active, [...this.#selected]];
    const item = itemOf(this.board.graph, cell);
    if (cell.kind === "gate" || (cell.kind === "link" && !item && !typed)) return this.#toggle();
    const isName = cell.kind === "name";
    const number = isChance(cell) ? `${asTyped(100 * (item?.value ?? 0))}%` : String(item?.value);
    const stored = isName
      ? item.label
      : isImplied(this.board.graph, cell)
        ? shareOf(this.board.graph, item)
        : number;
    const isChange = (text) => text.trim() && (typed || text !== stored || cells.length > 1);
    editInPlace(cell.element, {
      label: isName ? `Name of the ${kindOf(item)}` : isChance(cell) ? "Percentage" : "λ, from 0 to 1",
      isName,
      text: typed ?? stored,
      selectAll: !typed,
      maxLength: this.board.props.limits.label,
      commit: (text) =>
        isChange(text) && (isName ? this.board.rename(item, text) : this.#setNumbers(text, cells)),
      finish: (key) => {
        this.focus();
        if (key !== "Escape" && cells.length === 1 && !isName) this.#step(key === "Tab" ? [1, 0] : [0, 1]);
      },
    });
  }

  /** Returns true if the key did something. */
  #press(event) {
    const { key, shiftKey } = event;
    const cell = this.#active;
    if (key in DIRECTIONS) this.#step(DIRECTIONS[key], shiftKey);
    else if (!cell) return false;
    else if (key === " " && (hasCtrl(event) || shiftKey)) this.#selectLine(cell, shiftKey ? "row" : "column");
    else if (hasCtrl(event)) return false;
    else if (key === " " || key === "x") this.#toggle();
    else if (key === "Enter" || key === "F2") this.#edit();
    else if (key === "Delete" || key === "Backspace") this.board.removeSelected();
    else if (/^[\d.,]$/.test(key) && isNumeric(cell)) this.#edit(key);
    else return false;
    return true;
  }

  #listenToPointer() {
    const { table } = this.grid;
    let isDragging = false;
    const cellUnder = (event) => {
      const cell = !event.target.closest("input") && this.grid.cellOf(event.target);
      return cell?.kind === "heading" ? null : cell;
    };
    table.addEventListener("mousedown", (event) => {
      const cell = cellUnder(event);
      if (!cell) return;
      // Taking the focus first commits a number that is still being typed.
      this.focus();
      isDragging = true;
      if (hasCtrl(event)) this.#select([...this.#selected, cell], cell);
      else if (event.shiftKey && cell.kind === "name") this.#selectLine(cell, cell.row ? "row" : "column");
      else this.#goTo(cell, event.shiftKey);
    });
    table.addEventListener("mouseover", (event) => {
      isDragging &&= event.buttons === 1;
      const cell = isDragging && cellUnder(event);
      if (cell && cell !== this.#active) this.#goTo(cell, true);
    });
    table.addEventListener("dblclick", (event) => cellUnder(event) && this.#edit());
  }
}
