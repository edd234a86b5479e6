// The bar on every page: the model's name, the pages, undo and export. It also carries the outbox.

import { button, el, setAttributes, setText } from "./dom.js";
import { commitAsTyped, hasCtrl, hasUnsentText, isTyping, onKeys, showText } from "./fields.js";
import { keepMemento, keptMemento } from "./memento.js";
import { connect, send, sendEdit, sentAfter, status } from "./outbox.js";
import { notify, toasts, warn } from "./toasts.js";

/** The last reply delivered, under the name of the visit that made it. */
const heard = {};
/** The name of the visit that Python has for this tab, and the outbox that was last sent. */
const last = { visit: null, outbox: null };

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (!hasCtrl(event) || event.altKey || !["z", "y"].includes(key)) return;
  // A field with unfinished typing keeps its own undo.
  const field = /** @type {HTMLInputElement} */ (event.target);
  if (isTyping(field) && field.value !== field.dataset.stored) return;
  event.preventDefault();
  send({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
});
addEventListener("beforeunload", (event) => {
  // Leaving a field sends what was typed in it. Whoever then chooses to stay loses nothing.
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
  if (status().unsaved) event.preventDefault();
});

/** Unless that would restart work that is under way. */
function lookAgain() {
  const idle = '[data-test-script-state="notRunning"][data-test-connection-state="CONNECTED"]';
  if (document.querySelector(idle)) send({ do: "view" });
}
// Coming back to a tab picks up what other tabs did. After a break, it finds out whether the visit has ended.
addEventListener("focus", lookAgain);
new MutationObserver(() => document.hasFocus() && lookAgain()).observe(document.body, {
  subtree: true,
  attributeFilter: ["data-test-connection-state"],
});

/** A new visit needs the old one's memento, and any commands that the old one left unanswered. */
function followVisit({ visit, memento, hasHeard }, transmit) {
  const isNew = visit !== last.visit;
  last.visit = visit;
  if (hasHeard || !keptMemento() || keptMemento().visit === visit) keepMemento(memento);
  else if (isNew && status().waiting) transmit(last.outbox);
  else if (isNew) send({ do: "view" });
}

function save({ name, mime, base64 }) {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const href = URL.createObjectURL(new Blob([bytes], { type: mime }));
  el("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function deliver({ visit, replies }) {
  for (const reply of replies.filter(({ number }) => number > (heard[visit] ?? 0))) {
    heard[visit] = reply.number;
    if (reply.file) save(reply.file);
    else (reply.isWarning ? warn : notify)(reply.text);
  }
}

function pageLink(page, ...content) {
  function go(event) {
    if (hasCtrl(event) || event.shiftKey) return;
    event.preventDefault();
    send({ do: "view", page: page.name });
  }
  return el("a", { onclick: go, "data-page": page.name }, ...content);
}

/** The four places, and a button that opens the list of the other pages. */
function createNavigation(props) {
  const counts = [el("span", { class: "count" }), el("span", { class: "count" })];
  const label = el("span");
  const more = button("", () => showList(list.hidden), { class: "more" });
  more.append(label, counts[0]);
  const entries = props.menu.map((page) =>
    pageLink(page, page.title, page.name === "review" ? counts[1] : ""),
  );
  const list = el("div", { class: "list" }, ...entries);
  const places = props.places.map((page) => pageLink(page, page.title));
  const root = el("nav", { "aria-label": "Pages" }, ...places, el("div", { class: "menu" }, more, list));

  function showList(isOpen) {
    list.hidden = !isOpen;
    more.setAttribute("aria-expanded", String(isOpen));
  }
  showList(false);
  addEventListener("click", (event) => event.composedPath().includes(more) || showList(false));
  root.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || list.hidden) return;
    showList(false);
    more.focus();
  });

  function update({ menu, problems }) {
    const open = menu.find((page) => page.isCurrent);
    setText(label, `${open?.title ?? "More"} ▾`);
    more.classList.toggle("is-current", Boolean(open));
    more.setAttribute("aria-label", `More pages${problems ? `; problems in Review: ${problems}` : ""}`);
    for (const count of counts) {
      setText(count, String(problems));
      count.hidden = !problems;
    }
  }
  return { root, update };
}

function saveState(problem) {
  const { unsaved, isLate } = status();
  if (unsaved) return isLate ? ["warning", "Not saved yet: waiting for the app…"] : ["", "Saving…"];
  if (problem) return ["warning", "Not saved"];
  if (hasUnsentText(document.activeElement)) return ["", "Editing…"];
  return ["", isLate ? "Working…" : "Saved"];
}

export function createToolbar(root) {
  const name = el("input", {
    class: "model-name",
    type: "text",
    "aria-label": "Model name",
    title: "Rename",
  });
  let navigation;
  const saved = el("span", { class: "save-state" });
  const undo = button("↶", () => send({ do: "undo" }), { "aria-label": "Undo" });
  const redo = button("↷", () => send({ do: "redo" }), { "aria-label": "Redo" });
  const download = button("Export JSON", () => send({ do: "download", what: "json" }));
  const actions = el("div", { class: "actions" }, saved, undo, redo, download);
  const banner = el("p", { class: "message warning", role: "alert" });
  const header = el("header", { class: "row" }, name, actions);
  root.append(header, banner, toasts);
  let props;
  for (const type of ["input", "keyup", "focusout"])
    addEventListener(type, () => root.isConnected && showStatus());

  onKeys(name, { Enter: () => name.blur() });
  commitAsTyped(name, (text) => text.trim() && sendEdit({ op: "rename_model", name: text }));
  name.addEventListener("blur", () => name.value.trim() || showText(name, props.name));

  function showStatus() {
    const [kind, text] = saveState(props.saveProblem);
    setText(saved, text);
    saved.className = `save-state ${kind}`;
    root.dataset.waiting = status().waiting;
    // An edit on its way can be undone too.
    undo.disabled = !props.undo && !status().unsaved;
    redo.disabled = !props.redo && !status().unsaved;
  }

  function showName(received) {
    const isRenaming = sentAfter(received).some(({ command }) => command.edit?.op === "rename_model");
    if (!isRenaming) showText(name, props.name);
    name.maxLength = props.maxLength;
  }

  return (newProps, received, setStateValue) => {
    props = newProps;
    function transmit(outbox) {
      last.outbox = outbox;
      setStateValue("outbox", { ...outbox, heard, visit: props.visit, memento: keptMemento() });
    }
    connect({ transmit, model: props.model, revision: props.revision, onChange: showStatus }, received);
    followVisit(props, transmit);
    if (!navigation) {
      navigation = createNavigation(props);
      const home = pageLink(props.home, "noisygate");
      setAttributes(home, { class: "brand", "aria-label": "noisygate: Start" });
      header.prepend(home);
      name.after(navigation.root);
    }
    navigation.update(props);
    for (const { name, href, isCurrent } of [props.home, ...props.places, ...props.menu]) {
      const link = header.querySelector(`[data-page="${name}"]`);
      setAttributes(link, { href, "aria-current": isCurrent ? "page" : "false" });
    }
    for (const element of [name, navigation.root, actions]) element.hidden = !props.model;
    undo.title = props.undo ? `Undo (Ctrl+Z): ${props.undo}` : "Nothing to undo";
    redo.title = props.redo ? `Redo (Ctrl+Y): ${props.redo}` : "Nothing to redo";
    banner.hidden = !props.saveProblem;
    setText(banner, props.saveProblem ?? "");
    document.title = props.title;
    showName(received);
    showStatus();
    deliver(props);
  };
}
