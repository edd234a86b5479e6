// One list of the quick sheet, which works as a spreadsheet does: Enter and the arrows move, a column can be
// pasted or filled down. ../sheet.py gives the rows.

import { all, el, reconcileInOrder, setText } from "../../../core/browser/dom.js";
import { hasCtrl, isComposing } from "../../../core/browser/fields.js";
import { fromPercent } from "../../../core/browser/numbers.js";
import { send } from "../../../core/browser/outbox.js";
import { cellsOf, readCells } from "./sheet_parsing.js";
import { createRow } from "./sheet_row.js";

export function createSheet(root) {
  const known = new Map();
  let rows = [];
  let props;

  /** Entries are {id, share, options, marks, order, overrides, clears}, with the share as a percentage. */
  function submit(entries) {
    if (!entries.length) return;
    const inChances = (entry) => ("share" in entry ? { ...entry, share: fromPercent(entry.share) } : entry);
    const number = send({ do: "fill_sheet", entries: entries.map(inChances) });
    for (const entry of entries) rows.find((row) => row.id === entry.id).expect(entry, number);
  }

  function fillDown(row, column) {
    if (!row.commit()) return;
    const below = rows.slice(rows.indexOf(row) + 1);
    if (column !== "share") {
      const key = column === "kind" ? "options" : "marks";
      const [value, targets] = [row.spec()[key], below.filter((one) => !one.spec().mark)];
      return submit(value === null ? [] : targets.map(({ id }) => ({ id, [key]: value })));
    }
    const [share, empty] = [row.share(), below.filter(isWaiting)];
    if (share === null) row.complain("Give this row a share first.");
    else if (!empty.length) row.complain("Every row below has a share already, and keeps it.");
    else submit(empty.map(({ id }) => ({ id, share })));
  }

  const isWaiting = (row) => !row.field.value && row.spec().source === "default" && !row.spec().mark;

  function paste(row, column, cells, reading) {
    const targets = rows.slice(rows.indexOf(row));
    const worths = targets.map((target) => target.spec().marks ?? 1);
    const { entries, problem, readings } = readCells(cells, column, props, worths, reading);
    if (problem) return row.complain(problem, readings, (index) => paste(row, column, cells, index));
    if (entries.length > targets.length) {
      const counts = `${entries.length} lines were pasted, and from here there is room for ${targets.length}`;
      return row.complain(`${counts}. Nothing was changed.`);
    }
    const filled = entries.map((entry, index) => ({ ...entry, id: targets[index].id }));
    const clash = filled.findIndex((entry, index) => entry.marks > 1 && targets[index].spec().mark);
    if (clash >= 0)
      return row.complain(
        `Line ${clash + 1} falls on a single mark. Leave that line blank. Nothing was changed.`,
      );
    for (const [index, entry] of filled.entries()) if (targets[index].spec().mark) delete entry.marks;
    submit(filled.filter((entry) => Object.keys(entry).length > 1));
  }

  /** The shares of all lists are one column, so Enter goes on from the last skill to the first question. */
  function move(from, step) {
    const cells = all(document, `.ng-sheet [data-column="${from.dataset.column}"]`);
    cells[cells.indexOf(from) + step]?.focus();
  }

  const rowAt = (element) => element.dataset.column && rows.find((row) => row.root.contains(element));

  root.addEventListener("keydown", (event) => {
    const [{ target, key }, row] = [event, rowAt(event.target)];
    if (!row || isComposing(event)) return;
    const isArrow = target.matches("input") && (key === "ArrowDown" || key === "ArrowUp");
    const isFill = hasCtrl(event) && key.toLowerCase() === "d";
    if (key !== "Enter" && !isArrow && !isFill) return;
    event.preventDefault();
    if (isFill) fillDown(row, target.dataset.column);
    else if (row.commit()) move(target, key === "ArrowUp" || event.shiftKey ? -1 : 1);
  });

  // A <select> gets no paste event of its own.
  function onPaste(event) {
    if (!root.isConnected) return document.removeEventListener("paste", onPaste);
    const target = /** @type {HTMLElement} */ (document.activeElement);
    const cells = cellsOf(event.clipboardData.getData("text/plain"));
    const row = rowAt(target);
    if (!row || (target.matches("input") && cells.flat().length === 1)) return;
    event.preventDefault();
    paste(row, target.dataset.column, cells);
  }
  document.addEventListener("paste", onPaste);

  const [heading, hint] = [el("h2"), el("p", { class: "hint" })];
  const list = el("ul", { class: "scroll" });
  const titles = el("p", { class: "titles", "aria-hidden": "true" });
  titles.append(...["Kind", "Marks", "Expected"].map((title) => el("span", {}, title)));
  root.append(heading, hint, titles, list);
  const sheet = { props: () => props, submit, fillDown };

  return (newProps, received) => {
    const isFirst = newProps.model !== props?.model;
    props = newProps;
    const specs = new Map(props.rows.map((spec) => [[props.model, spec.id, "marks" in spec].join(), spec]));
    rows = reconcileInOrder(list, known, specs, (spec) => createRow(spec, sheet));
    for (const [key, spec] of specs) known.get(key).update(spec, received);
    const hasKinds = props.rows.some((spec) => "options" in spec);
    root.classList.toggle("with-kinds", hasKinds);
    titles.hidden = !hasKinds;
    setText(heading, props.heading);
    const words = Object.entries(props.words).map(([word, share]) => `${word} ${share}`);
    setText(hint, `Or type: ${words.join(", ")}`);
    if (isFirst) rows.find((row) => row.id === props.startAt)?.field.focus();
  };
}
