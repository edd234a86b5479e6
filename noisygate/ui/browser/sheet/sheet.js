// One list of the quick sheet, which works as a spreadsheet does: Enter and the arrows move, a column can be
// pasted or filled down. ui/sections/sheet.py gives the rows.

import { el, reconcile, setText } from "../dom.js";
import { isComposing } from "../fields.js";
import { fromPercent, parseUpTo } from "../numbers.js";
import { keepInOrder } from "../order.js";
import { send } from "../outbox.js";
import { cellsOf, readCells } from "./reading.js";
import { createRow } from "./row.js";

export function createSheet(root) {
  const known = new Map();
  let rows = [];
  let props;

  /** Entries are {id, share, options, overrides, clears}, with the share as a percentage. */
  function submit(entries) {
    if (!entries.length) return;
    const inChances = (entry) => ("share" in entry ? { ...entry, share: fromPercent(entry.share) } : entry);
    const number = send({ do: "fill_sheet", entries: entries.map(inChances) });
    for (const entry of entries) rows.find((row) => row.id === entry.id).expect(entry, number);
  }

  function fillDown(row, column) {
    const below = rows.slice(rows.indexOf(row) + 1);
    if (column === "kind") {
      if (row.kind.value !== "null")
        submit(
          below
            .filter((one) => "options" in one.spec())
            .map(({ id }) => ({ id, options: Number(row.kind.value) })),
        );
      return;
    }
    if (!row.commit()) return;
    const [share, empty] = [parseUpTo(row.field.value, 100), below.filter(isWaiting)];
    if (share === null) row.complain("Give this row a share first.");
    else if (!empty.length) row.complain("Every row below has a share already, and keeps it.");
    else submit(empty.map(({ id }) => ({ id, share })));
  }

  const isWaiting = (row) => !row.field.value && row.spec().source === "default" && !row.spec().mark;

  function paste(row, column, cells, reading) {
    const targets = rows.slice(rows.indexOf(row));
    const { entries, problem, readings } = readCells(cells, column, props, reading);
    if (problem) return row.complain(problem, readings, (index) => paste(row, column, cells, index));
    if (entries.length > targets.length) {
      const counts = `${entries.length} lines were pasted, and from here there is room for ${targets.length}`;
      return row.complain(`${counts}. Nothing was changed.`);
    }
    const filled = entries.map((entry, index) => ({ ...entry, id: targets[index].id }));
    submit(filled.filter((entry) => Object.keys(entry).length > 1));
  }

  /** The shares of all lists are one column, so Enter goes on from the last skill to the first question. */
  function move(from, step) {
    const cells = [...document.querySelectorAll(`.ng-sheet [data-column="${from.dataset.column}"]`)];
    cells[cells.indexOf(from) + step]?.focus();
  }

  const rowAt = (element) => rows.find((row) => element === row.field || element === row.kind);

  root.addEventListener("keydown", (event) => {
    const [{ target, key }, row] = [event, rowAt(event.target)];
    if (!row || isComposing(event)) return;
    const isArrow = target === row.field && (key === "ArrowDown" || key === "ArrowUp");
    const isFill = (event.ctrlKey || event.metaKey) && key.toLowerCase() === "d";
    if (key !== "Enter" && !isArrow && !isFill) return;
    event.preventDefault();
    if (isFill) fillDown(row, target.dataset.column);
    else if (row.commit()) move(target, key === "ArrowUp" || event.shiftKey ? -1 : 1);
  });

  // A <select> gets no paste event of its own.
  function onPaste(event) {
    if (!root.isConnected) return document.removeEventListener("paste", onPaste);
    const [target, cells] = [document.activeElement, cellsOf(event.clipboardData.getData("text/plain"))];
    const row = rowAt(target);
    if (!row || (target === row.field && cells.flat().length === 1)) return;
    event.preventDefault();
    paste(row, target.dataset.column, cells);
  }
  document.addEventListener("paste", onPaste);

  const [heading, hint] = [el("h2"), el("p", { class: "hint" })];
  const list = el("ul", { class: "scroll" });
  root.append(heading, hint, list);
  const sheet = { words: () => props.words, submit, fillDown };

  return (newProps, received) => {
    const isFirst = newProps.model !== props?.model;
    props = newProps;
    const specs = new Map(props.rows.map((spec) => [props.model + spec.id, spec]));
    reconcile(list, known, specs, (spec) => createRow(spec, sheet));
    rows = [...specs.keys()].map((key) => known.get(key));
    keepInOrder(list, rows);
    for (const [key, spec] of specs) known.get(key).update(spec, received);
    list.classList.toggle(
      "with-kinds",
      props.rows.some((spec) => "options" in spec),
    );
    setText(heading, props.heading);
    const words = Object.entries(props.words).map(([word, share]) => `${word} ${share}`);
    setText(hint, `Or type: ${words.join(", ")}.`);
    if (isFirst) rows.find((row) => row.id === props.startAt)?.field.focus();
  };
}
