// How to work the editor, by mouse and by keyboard.

import { el } from "../../../core/browser/dom.js";

const HELP = {
  Canvas: [
    ["Add", "The + buttons; or double-click an empty spot", "S skill, Q question; or paste a list"],
    ["Select", "Click; Shift for several or for a box", "Arrows; Space next question; K its links"],
    ["Link", "Drag a skill onto a question, or tick it", "Type the skills’ numbers, then Enter"],
    ["Prerequisite", "Drag a skill onto one that builds on it", "L, then arrows to the other end, Enter"],
    ["Move", "Drag", "Ctrl+arrows"],
    ["Rename", "Double-click", "Enter; G first for a group of marks"],
    ["Scroll, zoom", "Wheel, or drag the background; Ctrl+wheel or pinch", "Alt+arrows; + and −; F fits"],
  ],
  Matrix: [
    ["Select", "Drag; Ctrl+click; Shift+click a name", "Shift+arrows; Ctrl+Space for a column"],
    ["Link", "Double-click an empty cell", "X or Space, which also switch a gate"],
    ["Set numbers", "Double-click, or “Set selected to”", "Type, then Enter"],
  ],
  Both: [
    ["Build", "Select, and use the fields underneath", "A add a level, E either of, M marks"],
    ["Delete", "Delete button", "Delete"],
    ["Find", "Search; Neighbours; Tidy", "/ search, N neighbours, T tidy, V view"],
  ],
};

export function createHelp() {
  const row = (tag, ...cells) => el("tr", {}, ...cells.map((text) => el(tag, {}, text)));
  const rows = Object.entries(HELP).flatMap(([view, lines]) => [
    row("th", view, "Mouse or touch", "Keyboard"),
    ...lines.map((line) => row("td", ...line)),
  ]);
  const summary = el("summary", { "aria-label": "How to draw", title: "How to draw (?)" }, "?");
  const help = el("details", { class: "help" }, summary, el("table", { class: "popup floating" }, ...rows));
  help.addEventListener("focusout", () => help.removeAttribute("open"));
  return help;
}
