// A list of controls. Each belongs to one parameter of one model for life.
// In the interview, `props.turn` is set: the first field takes the focus, and Enter moves on.

import { createControl } from "./control.js";
import { reconcile } from "./dom.js";
import { keepInOrder } from "./order.js";
import { send } from "./outbox.js";
import { keyOf } from "./preview.js";

export function createControls(root) {
  const controls = new Map();
  let fields = [];
  let turn = null;
  let leaving = 0;

  function moveOn(field, parameter, wasTyped) {
    if (!turn) return;
    const next = fields[fields.indexOf(field) + 1];
    if (next) return next.focus();
    leaving = send({ do: "move_on", step: turn.next, unless_refused: wasTyped ? parameter : null });
    // Keys that are meant for the next step must not change this one.
    field.readOnly = true;
  }

  function create(spec) {
    const control = createControl(spec, (wasTyped) => moveOn(control.field, spec.parameter, wasTyped));
    return control;
  }

  function takeFocus() {
    const gate = turn.asksGate && document.querySelector('[data-part="step"] .gate [aria-pressed="true"]');
    (gate || fields[0])?.focus({ preventScroll: true });
  }

  return (props, received) => {
    const identity = (spec) =>
      [props.model, keyOf(spec.parameter), keyOf(spec.previews), spec.inCounts].join();
    const specs = new Map(props.controls.map((spec) => [identity(spec), spec]));
    reconcile(root, controls, specs, create);
    const inOrder = [...specs.keys()].map((key) => controls.get(key));
    keepInOrder(root, inOrder);
    for (const [key, spec] of specs) controls.get(key).update(spec, received);
    fields = inOrder.map((control) => control.field);
    for (const field of received >= leaving ? fields : []) field.readOnly = false;

    const isNewTurn = props.turn && (props.turn.step !== turn?.step || props.turn.asksGate !== turn.asksGate);
    const isInHand = props.turn?.step === turn?.step && root.contains(document.activeElement);
    turn = props.turn;
    // The gate's buttons are in another part, which may get its content a moment later.
    if (isNewTurn && !isInHand) requestAnimationFrame(takeFocus);
  };
}
