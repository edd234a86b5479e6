// A search box over skills and questions.

import { el } from "../../../core/browser/dom.js";
import { isComposing } from "../../../core/browser/fields.js";
import { folded, kindOf } from "./words.js";

const MOST_MATCHES = 12;

export function createSearch(board, onChoose, onLeave) {
  const list = el("ul", {
    class: "popup floating",
    id: "ng-matches",
    role: "listbox",
    "aria-label": "Matches",
    hidden: true,
  });
  const field = el("input", {
    type: "search",
    placeholder: "Search",
    role: "combobox",
    "aria-label": "Search skills and questions",
    "aria-controls": list.id,
    "aria-expanded": "false",
  });
  let matches = [];
  let active = 0;

  function show() {
    const options = matches.slice(0, MOST_MATCHES).map((node, index) => {
      const attributes = {
        role: "option",
        id: `ng-match-${index}`,
        "aria-selected": String(index === active),
      };
      const option = el(
        "li",
        attributes,
        el("span", { class: "ellipsis" }, node.label),
        el("small", {}, kindOf(node)),
      );
      option.addEventListener("click", () => choose(node));
      return option;
    });
    const more = matches.length - options.length;
    const footer = more ? `${more} more: keep typing` : !matches.length && "Nothing matches";
    list.replaceChildren(
      ...options,
      footer ? el("li", { class: "hint", role: "option", "aria-disabled": "true" }, footer) : "",
    );
    list.hidden = !field.value.trim();
    field.setAttribute("aria-expanded", !list.hidden);
    field.setAttribute("aria-activedescendant", options[active]?.id ?? "");
  }

  function find(text) {
    const words = folded(text).split(/\s+/).filter(Boolean);
    const isExact = (node) => folded(node.label) === words.join(" ");
    const holdsWords = (node) => words.every((word) => folded(`${node.label} ${node.id}`).includes(word));
    const rank = (node) => (isExact(node) ? 0 : 2) + (node.isJunction ? 1 : 0);
    const { nodes, groups } = board.graph;
    matches = words.length ? [...groups.values(), ...nodes.values()].filter(holdsWords) : [];
    matches.sort((a, b) => rank(a) - rank(b));
    field.value = text;
    active = 0;
    show();
  }

  function choose(node) {
    find("");
    onChoose(node);
  }

  // The field keeps the focus until the click on a match has landed.
  list.addEventListener("pointerdown", (event) => event.preventDefault());
  field.addEventListener("input", () => find(field.value));
  field.addEventListener("blur", () => find(""));
  field.addEventListener("keydown", (event) => {
    if (isComposing(event)) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      active = Math.max(0, Math.min(active + step, matches.length - 1, MOST_MATCHES - 1));
      show();
    } else if (event.key === "Enter" && matches.length) choose(matches[active]);
    else if (event.key === "Escape") onLeave();
    else return;
    event.preventDefault();
  });

  return { root: el("div", { class: "search" }, field, list), focus: () => field.focus() };
}
