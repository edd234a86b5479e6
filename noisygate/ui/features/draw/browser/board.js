// What the canvas and the matrix share: the graph, the selection, and the edits that both can make.

import { send, sendEdit, sentAfter } from "../../../core/browser/outbox.js";
import { keyOf } from "../../../core/browser/preview.js";
import { notify, warn } from "../../../core/browser/toasts.js";
import { Graph, isNode } from "./graph.js";
import { freeSpots } from "./layout.js";
import { closingUp } from "./structure.js";
import { counted, kindOf, quoted, withMarks } from "./words.js";

export class Board {
  /** The keys that Delete and a drag act on. */
  selection = new Set();
  /** The key of the parameter that is shown beside the editor. */
  inspected = null;
  /** The id of the node whose neighbours alone are shown. */
  centre = null;
  /** The ids of the skills whose numbers are being typed, for their tick boxes. */
  typedSkills = null;
  onChange = () => {};
  #inspectedParameter = null;

  /** Take new data from Python. Returns true if Python, not the user here, chose another item. */
  receive(props, received) {
    this.props = props;
    this.graph = new Graph(props);
    const waiting = sentAfter(received).filter((message) => message.model === props.model);
    for (const { command } of waiting) if (command.do === "edit") this.graph.apply(command.edit);
    const chosen = props.selected && keyOf(props.selected);
    const isChoosing = waiting.some(({ command }) => command.changes && "selected" in command.changes);
    const isNewChoice = !isChoosing && chosen !== this.inspected;
    if (isNewChoice) {
      this.#inspect(props.selected);
      this.selection = new Set(this.current ? [this.current.key] : []);
    }
    this.#dropMissing();
    return isNewChoice;
  }

  /** The node or link that is inspected. A floor, or a link from the general ability, counts as its node. */
  get current() {
    const { question, skill, floor } = this.#inspectedParameter ?? {};
    const isOfNode = floor || (skill && skill === this.graph.ability);
    return isOfNode ? this.graph.nodes.get(question) : this.graph.items.get(this.inspected);
  }

  /** Where the keys go on from: a selected question, though one of its links may be inspected. */
  get focused() {
    const last = this.selected().at(-1);
    return isNode(last) ? last : this.current;
  }

  /** The selected item, if there is just one. */
  get only() {
    return this.selection.size === 1 ? this.selected()[0] : undefined;
  }

  selected() {
    return [...this.selection].map((key) => this.graph.items.get(key));
  }

  /** Of several items none is inspected, as a slider or a button there would change only that one. */
  select(keys, inspected = keys.length === 1 ? this.graph.items.get(keys[0]) : null) {
    this.selection = new Set(keys);
    const parameter = inspected?.parameter ?? null;
    if ((parameter && keyOf(parameter)) !== this.inspected) {
      this.#inspect(parameter);
      send({ do: "view", changes: { selected: parameter } });
    }
    this.onChange();
  }

  selectNode(id) {
    const node = this.graph.nodes.get(id);
    this.select([node.key]);
    return node;
  }

  toggle(key) {
    const others = [...this.selection].filter((selected) => selected !== key);
    this.select(this.selection.has(key) ? others : [...others, key]);
  }

  edit(edit) {
    sendEdit(edit);
    this.graph.apply(edit);
    this.#dropMissing();
    this.onChange();
  }

  /** Several edits as one step of the history, named by `summary`. A lone edit names itself. */
  editAs(summary, edits) {
    if (edits.length === 1) this.edit(edits[0]);
    else if (edits.length)
      this.edit({ op: "batch", edits, summary: summary.slice(0, this.props.limits.label) });
  }

  /** `stem` with the first number from `number` on that makes an unused id. */
  freeId(stem, number, alsoTaken = []) {
    let free = number;
    while (this.graph.isTaken(`${stem}${free}`) || alsoTaken.includes(`${stem}${free}`)) free += 1;
    return `${stem}${free}`;
  }

  /** Add a skill or a question for each {label, marks}, and select the first. No label becomes "Skill 3". */
  add(kind, named = [{ label: "", marks: 1 }], positions = freeSpots(this, kind, named.length)) {
    let number = (kind === "skill" ? this.graph.plainSkills() : this.graph.testItems()).length;
    const additions = named.map(({ label }, index) => {
      const id = this.freeId(kind[0], number + 1);
      number = Number(id.slice(1));
      const standIn = `${kind === "skill" ? "Skill" : "Question"} ${number}`;
      return { op: `add_${kind}`, id, label: label || standIn, position: positions[index] };
    });
    const worths = named.flatMap(({ marks }, index) =>
      marks > 1 ? { op: "set_marks", question: additions[index].id, marks } : [],
    );
    this.centre = null;
    this.editAs(`Added ${counted(named.length, kind)}`, [...additions, ...worths]);
    return this.selectNode(additions[0].id);
  }

  /** The name of a question may end in what it is worth. */
  rename(item, text) {
    if (!text.trim() || text.trim() === item.label) return;
    const most = item.marks && !item.group ? this.props.limits.marks : 0;
    this.name(item, withMarks([text.trim()], most)[0]);
  }

  name(item, { label, marks = item.marks }) {
    this.editAs(`Made “${label}” worth ${counted(marks, "mark")}`, [
      ...(label === item.label ? [] : [{ op: "rename", id: item.id, label }]),
      ...(marks === item.marks ? [] : [{ op: "set_marks", question: item.id, marks }]),
    ]);
  }

  /** Whether two nodes can be linked. Between skills, `other` would build on `one`. */
  canLink(one, other) {
    const { question, skill } = ends(one, other);
    return !this.#refusal(one, other) && !this.graph.wouldCycle(question, skill);
  }

  /** A cycle is left for Python to refuse, which gives its path. */
  link(one, other) {
    const refusal = this.#refusal(one, other);
    if (refusal) return warn(refusal);
    const parameter = ends(one, other);
    this.edit({ op: "add_link", ...parameter });
    if (!this.graph.items.has(keyOf(parameter))) return;
    this.select([keyOf(parameter)]);
    if (one.kind === other.kind && !other.isJunction)
      notify(`${quoted(other)} now builds on ${quoted(one)}.`);
  }

  removeSelected() {
    const items = this.selected();
    if (!items.length) return;
    const nodes = items.filter((item) => item.kind !== "link").map((node) => node.id);
    const links = items.filter((item) => item.kind === "link").map((link) => link.parameter);
    const summary = `Deleted ${items.length === 1 ? this.describe(items[0]) : counted(items.length, "item")}`;
    this.editAs(summary, [{ op: "delete", nodes, links }, ...closingUp(this, nodes)]);
    notify("Deleted. Undo (Ctrl+Z) brings it back.");
  }

  toggleNeighbours() {
    this.centre = this.centre || !this.focused ? null : this.graph.nodeOf(this.focused).id;
    this.onChange();
  }

  /** How many links before (−) or after (+) the centre each neighbour is. Junctions are looked through. */
  neighbours() {
    const distances = new Map([[this.centre, 0]]);
    for (const [id, distance] of distances) {
      const { links, uses, isJunction } = this.graph.nodes.get(id);
      if (distance && !isJunction) continue;
      if (distance <= 0) for (const skill of links.keys()) distances.set(skill, distance - 1);
      if (distance >= 0) for (const { question } of uses) distances.set(question, distance + 1);
    }
    return distances;
  }

  /** The nodes to show: all of them, or the centre and its neighbours. */
  shownNodes() {
    const near = this.centre && this.neighbours();
    return [...this.graph.nodes.values()].filter((node) => !near || near.has(node.id));
  }

  describe(item) {
    if (item.kind !== "link") return `${kindOf(item)} ${quoted(item)}`;
    const [skill, child] = [item.skill, item.question].map((id) => quoted(this.graph.nodes.get(id)));
    return `link from ${skill} to ${child}`;
  }

  #refusal(one, other) {
    if (one.kind === "question" && other.kind === "question")
      return "Two questions cannot be linked. Link each to the skills that it needs.";
    const { question, skill } = ends(one, other);
    return this.graph.link(question, skill) && `${quoted(one)} and ${quoted(other)} are already linked.`;
  }

  #inspect(parameter) {
    this.#inspectedParameter = parameter;
    this.inspected = parameter && keyOf(parameter);
  }

  #dropMissing() {
    for (const key of this.selection) if (!this.graph.items.has(key)) this.selection.delete(key);
    if (!this.current && this.#inspectedParameter?.skill !== this.graph.ability) this.#inspect(null);
    if (!this.graph.nodes.has(this.centre)) this.centre = null;
  }
}

function ends(one, other) {
  return one.kind === "skill" ? { question: other.id, skill: one.id } : { question: one.id, skill: other.id };
}
