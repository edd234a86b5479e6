// The model as the editor sees it: Python's last word, with the edits still on their way drawn over it.
//
// An item is a skill, a question, a link, a floor, or the "group" of a question's marks. A link's `question` is
// its child, which may be a skill. The general ability is left out, with its links.
// Marks that nobody has told apart come as one question, and Python makes its edits to each of them.
// tests/ui/features/draw/test_scripts.py holds the edits here to Python's.

import { keyOf } from "../../../core/browser/preview.js";

export function isNode(item) {
  return item?.kind === "skill" || item?.kind === "question";
}

export class Graph {
  /** Skills and questions by id. Each has the `links` into it, by skill, and the set of its `uses`. */
  nodes = new Map();
  groups = new Map();
  /** By the key of their parameter. */
  items = new Map();

  constructor({ document, positions, shares, areSharesExact, ability, junctions, defaults, marks, options }) {
    this.ability = ability;
    this.defaults = defaults;
    this.shares = new Map(shares);
    this.areSharesExact = areSharesExact;
    const [places, joining] = [new Map(positions), new Set(junctions)];
    const skills = document.skills.filter(({ id }) => id !== ability);
    for (const skill of skills) {
      const node = this.#addNode("skill", skill, skill.prior, skill.prior_is_default);
      node.isJunction = joining.has(skill.id);
      node.isUnreported = skill.auxiliary;
    }
    for (const question of document.questions) {
      this.#addNode("question", question, question.leak, question.leak_is_default);
      if ("floor" in question) this.#putFloor(question.id, question.floor, question.floor_is_default);
    }
    for (const { id, links = [] } of [...skills, ...document.questions]) {
      this.nodes.get(id).position = places.get(id);
      for (const link of links) {
        if (link.skill === ability) this.nodes.get(id).followsAbility = true;
        else this.#addLink(id, link.skill, link.lambda, link.lambda_is_default);
      }
    }
    for (const group of document.graded ?? []) this.#setSteps(group);
    for (const [id, worth] of marks) change(this.nodes.get(id), worth);
    for (const [id, count] of options) change(this.nodes.get(id), { options: count });
  }

  ofKind(kind) {
    return [...(isNode({ kind }) ? this.nodes : this.items).values()].filter((item) => item.kind === kind);
  }

  /** Those that a teacher would call skills. */
  plainSkills() {
    return this.ofKind("skill").filter((skill) => !skill.isJunction);
  }

  /** The test in order: questions, with a group in place of its marks. */
  testItems() {
    return [...new Set(this.ofKind("question").map((question) => question.group ?? question))];
  }

  /** The nodes that move with an item: all the marks of a group, or the node alone. */
  membersOf(item) {
    const group = item.kind === "group" ? item : item.group;
    return group ? group.steps.map((id) => this.nodes.get(id)) : [item];
  }

  /** The node at which any item is found. */
  nodeOf(item) {
    return isNode(item) ? item : this.nodes.get(item.parameter.question);
  }

  link(question, skill) {
    return this.nodes.get(question)?.links.get(skill);
  }

  linksOf(id) {
    const { links, uses } = this.nodes.get(id);
    return [...links.values(), ...uses];
  }

  isTaken(id) {
    return this.nodes.has(id) || this.groups.has(id) || id === this.ability;
  }

  /** Whether a node is a junction that only questions use. */
  standsWithQuestions({ isJunction, uses }) {
    const isQuestion = (link) => this.nodes.get(link.question).kind === "question";
    return Boolean(isJunction) && uses.size > 0 && [...uses].every(isQuestion);
  }

  /** Whether a skill's prior holds only for some learners, and so is not its overall share. */
  isConditional(skill) {
    return skill.links.size > 0 || Boolean(skill.followsAbility);
  }

  wouldCycle(child, skill) {
    const reached = new Set([skill]);
    for (const id of reached) for (const before of this.nodes.get(id).links.keys()) reached.add(before);
    return reached.has(child);
  }

  /** Python has the last word, so an edit that no longer fits, or that only it can work out, is not drawn. */
  apply(edit) {
    switch (edit.op) {
      case "add_skill":
        if (!this.isTaken(edit.id)) this.#addNode("skill", edit, this.defaults.prior, true);
        break;
      case "add_question":
        if (this.isTaken(edit.id)) break;
        this.#addNode("question", { ...edit, gate: this.defaults.gate }, this.defaults.leak, true);
        break;
      case "add_link": {
        const { question, skill } = edit;
        if (!this.nodes.has(question) || this.nodes.get(skill)?.kind !== "skill") break;
        if (this.link(question, skill) || this.wouldCycle(question, skill)) break;
        const value = this.defaults[this.nodes.get(question).isJunction ? "alternative" : "lambda"];
        this.#addLink(question, skill, value, true);
        break;
      }
      case "delete":
        for (const { question, skill } of edit.links) this.#removeLink(this.link(question, skill));
        for (const id of edit.nodes) this.#remove(id);
        break;
      case "move":
        for (const [id, position] of Object.entries(edit.positions)) change(this.nodes.get(id), { position });
        break;
      case "rename":
        change(this.nodes.get(edit.id) ?? this.groups.get(edit.id), { label: edit.label || edit.id });
        break;
      case "set_steps":
        if (edit.steps.every((id) => this.nodes.has(id))) this.#setSteps(edit);
        break;
      case "set_marks":
        this.#setMarks(this.nodes.get(edit.question) ?? this.groups.get(edit.question), edit);
        break;
      case "set_options":
        for (const node of this.#named(edit.question)) this.#setOptions(node, edit.options);
        break;
      case "set_gate":
        for (const node of this.#named(edit.question)) this.#setGate(node, edit.gate);
        break;
      case "set_value":
        this.#setValue(edit.parameter, edit.value);
        break;
      case "batch":
        for (const part of edit.edits) this.apply(part);
    }
  }

  /** The node with this id, or the marks of the group. */
  #named(id) {
    return (this.groups.get(id)?.steps ?? [id]).flatMap((step) => this.nodes.get(step) ?? []);
  }

  #addNode(kind, { id, label, gate = "and", position, after }, value, isDefault) {
    const node = { kind, id, label: label || id, gate, position, links: new Map(), uses: new Set() };
    if (kind === "question") change(node, { marks: 1, options: 0 });
    const others = this.nodes.has(after) ? [...this.nodes.values()] : [];
    this.nodes.set(id, this.#add(node, { [kind]: id }, value, isDefault));
    for (const later of others.slice(others.indexOf(this.nodes.get(after)) + 1)) {
      this.nodes.delete(later.id);
      this.nodes.set(later.id, later);
    }
    return node;
  }

  #addLink(question, skill, value, isDefault) {
    const link = this.#add({ kind: "link", question, skill }, { question, skill }, value, isDefault);
    this.nodes.get(question).links.set(skill, link);
    this.nodes.get(skill).uses.add(link);
  }

  #putFloor(question, value, isDefault) {
    this.nodes.get(question).floor = this.#add(
      { kind: "floor" },
      { question, floor: true },
      value,
      isDefault,
    );
  }

  #add(item, parameter, value, isDefault) {
    Object.assign(item, { parameter, key: keyOf(parameter), value, isDefault: Boolean(isDefault) });
    this.items.set(item.key, item);
    return item;
  }

  /** The guess and the slip change places, as in `SetGate`. */
  #setGate(node, gate) {
    if (node.gate === gate) return;
    node.gate = gate;
    if (node.kind === "skill") return;
    const [leak, floor] = [node, node.floor].map((item) => (item?.isDefault === false ? item.value : null));
    this.#removeFloor(node);
    if (leak !== null) this.#putFloor(node.id, leak, false);
    change(node, { value: floor ?? this.defaults.leak, isDefault: floor === null });
  }

  #setValue(parameter, value) {
    const node = this.nodes.get(parameter.question);
    if (parameter.floor && node) this.#putFloor(node.id, value);
    change(this.items.get(keyOf(parameter)), { value, isDefault: false });
    const isGuess = node && !parameter.skill && Boolean(parameter.floor) === (node.gate === "and");
    if (isGuess) node.options = value ? null : 0;
  }

  /** The guess is taken back, for Python to work out. */
  #setOptions(node, options) {
    node.options = options;
    if (node.gate === "or") change(node, { value: this.defaults.leak, isDefault: true });
    else this.#removeFloor(node);
  }

  #removeFloor(node) {
    this.items.delete(node.floor?.key);
    node.floor = undefined;
  }

  /** Marks that are told apart are nodes, which only Python adds. */
  #setMarks(item, { marks, order }) {
    if (!item) return;
    if (item.kind === "question") item.marks = marks ?? item.marks;
    if (item.kind === "question" && item.marks === 1) item.order = undefined;
    else
      item.order = order ?? item.order ?? (item.links.size > this.defaults.anyOrderSkills ? "fixed" : "any");
  }

  #setSteps({ id, steps, label, order }) {
    const key = JSON.stringify(id);
    const old = this.groups.get(id);
    for (const step of old?.steps ?? []) change(this.nodes.get(step), { group: undefined });
    this.groups.delete(id);
    this.items.delete(key);
    if (!steps.length) return;
    const parameter = { question: steps[0] };
    const group = { kind: "group", id, key, steps, parameter, label: label || old?.label || id };
    change(group, { marks: steps.length, order: order ?? old?.order ?? "fixed" });
    this.groups.set(id, group);
    this.items.set(key, group);
    for (const [place, step] of steps.entries()) {
      const node = this.nodes.get(step);
      const isUnnamed = [step, `Mark ${(old?.steps ?? []).indexOf(step) + 1}`].includes(node.label);
      change(node, { group, label: isUnnamed ? `Mark ${place + 1}` : node.label });
    }
  }

  #removeLink(link) {
    if (!link) return;
    this.items.delete(link.key);
    this.nodes.get(link.question).links.delete(link.skill);
    this.nodes.get(link.skill).uses.delete(link);
  }

  #remove(id) {
    for (const step of this.groups.get(id)?.steps ?? []) this.#remove(step);
    const node = this.nodes.get(id);
    if (!node) return;
    for (const link of this.linksOf(id)) this.#removeLink(link);
    if (node.group) this.#setSteps({ ...node.group, steps: node.group.steps.filter((step) => step !== id) });
    this.nodes.delete(id);
    for (const item of [node, node.floor]) this.items.delete(item?.key);
  }
}

function change(item, fields) {
  if (item) Object.assign(item, fields);
}
