// What is typed or pasted into the quick sheet. Shares are percentages here.

import { parseUpTo, readEntry } from "../../../core/browser/numbers.js";
import { readMarks } from "../../../core/browser/question_fields.js";

const PLURALS = { kind: "kinds", marks: "marks", share: "shares" };
const COLUMNS = Object.keys(PLURALS);
const OPEN = /^(open|open[- ]ended|open question|none|no)$/;
const OPTIONS = /^(?:mcq?|multiple[- ]choice,?)?\s*(\d+)(?:\s*(?:options?|choices?))?$/;
const IN_MARKS = / ?(marks?|points?)$/;

const plain = (text) => text.trim().toLowerCase().replace(/\s+/g, " ");

/**
 * {share}, or a {problem} that may come with the two `readings` to choose from. For a question that is worth
 * several `marks`, a bare number up to that is the average mark.
 * @returns {{share?: number, problem?: string, readings?: number[]}}
 */
export function readShare(text, words, marks = 1) {
  if (Object.hasOwn(words, plain(text))) return { share: words[plain(text)] };
  const isInMarks = IN_MARKS.test(plain(text));
  const figure = plain(text)
    .replace(IN_MARKS, "")
    .replace(/ ?(out )?of ?/, "/");
  const isAverage = (marks > 1 || isInMarks) && !/[%/]/.test(figure) && parseUpTo(figure, marks) !== null;
  const entry = readEntry(isAverage ? `${figure}/${marks}` : figure, 100);
  const isTooMany = isInMarks && !isAverage && !figure.includes("/");
  if (!entry.problem && !isTooMany) return { share: entry.value };
  if (entry.readings) return entry;
  const wanted = marks > 1 ? `an average mark from 0 to ${marks}, a percentage` : "a number from 0 to 100";
  return { problem: `“${text.trim()}” is not ${wanted}, or one of: ${Object.keys(words).join(", ")}.` };
}

/** {options}, with 0 for an open question, or a {problem}. */
function readKind(text, mostOptions) {
  if (OPEN.test(plain(text))) return { options: 0 };
  const options = /^true ?(\/|or) ?false$/.test(plain(text)) ? 2 : Number(OPTIONS.exec(plain(text))?.[1]);
  if (options >= 2 && options <= mostOptions) return { options };
  return { problem: `“${text.trim()}” is not “open”, or a number of options from 2 to ${mostOptions}.` };
}

/** The rows of cells that a spreadsheet puts on the clipboard. */
export function cellsOf(text) {
  const lines = text.replace(/[\r\n]+$/, "").split(/\r\n|\r|\n/);
  return lines.map((line) => line.replace(/\s+$/, "").split("\t"));
}

/** The columns that so many pasted ones stand for. The marks may be left out between kinds and shares. */
function columnsFrom(column, width) {
  const columns = COLUMNS.slice(COLUMNS.indexOf(column));
  return column === "kind" && width === 2 ? ["kind", "share"] : columns;
}

/**
 * Cells that are pasted at a column, as one entry for each row, which is empty for a blank line.
 * Or a {problem} with the first that cannot be read. Shares such as 0.7 take the `reading` with this index.
 * `worths` has the marks of each row so far.
 */
export function readCells(cells, column, { words, limits }, worths, reading) {
  const columns = columnsFrom(column, Math.max(...cells.map((line) => line.length)));
  const shareAt = (line) => line[columns.indexOf("share")] ?? "";
  const worthOf = (line, row) =>
    readMarks(line[columns.indexOf("marks")] ?? "", limits.marks).marks ?? worths[row];
  // In a column of fractions such as 0.7, those of questions with marks are fractions too.
  const isOfFractions = cells.some(
    (line, row) => worthOf(line, row) === 1 && readShare(shareAt(line), words).readings,
  );
  const entries = [];
  let doubt;
  for (const [index, line] of cells.entries()) {
    if (line.length > columns.length) {
      const wanted = `Paste only the ${columns.map((name) => PLURALS[name]).join(", ")}, without the names.`;
      return { problem: `Line ${index + 1} has ${line.length} columns. ${wanted}` };
    }
    const entry = {};
    const readers = {
      kind: (text) => readKind(text, limits.options),
      marks: (text) => readMarks(text, limits.marks),
      share: (text) => readShare(text, words, isOfFractions ? 1 : worthOf(line, index)),
    };
    for (const [place, text] of line.entries()) {
      const { problem, readings, ...read } = text.trim() ? readers[columns[place]](text) : {};
      if (problem && !readings) return { problem: `Line ${index + 1}: ${problem} Nothing was changed.` };
      if (readings && reading === undefined) doubt ??= { problem: `Line ${index + 1}: ${problem}`, readings };
      Object.assign(entry, readings ? { share: readings[reading] } : read);
    }
    entries.push(entry);
  }
  return doubt ?? { entries };
}
