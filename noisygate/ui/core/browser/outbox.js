// The one way from the browser to Python. Commands are numbered, and sent until they are acknowledged,
// so none is lost or applied twice, however fast they come and whatever happens to the connection.

const RETRY_MS = 2000;
// Parts hear of an acknowledgement a little after the toolbar does, and draw these in the meantime.
const KEPT_AFTER_ACKNOWLEDGEMENT = 500;

// The commands that change a model. tests/ui/test_inbox.py fails until a new command is sorted in or out.
const CHANGES = new Set([
  ...["edit", "tidy", "undo", "redo", "restore", "rename"],
  ...["state_share", "state_range", "state_options", "fill_sheet", "change_alone"],
  ...["settle", "adopt", "keep_calibrated", "follow_suggestion", "make_graded", "add_class_questions"],
  ...["keep_class", "rename_class", "date_sitting", "delete_class", "delete_learner", "settle_question"],
  ...["match_learners", "forget_match", "join_tests"],
]);

const client = crypto.getRandomValues(new Uint32Array(4)).join("-");
let log = [];
let lastNumber = 0;
let acknowledged = 0;
let inFlight = 0;
let attempts = 0;
let isLate = false;
let retry;
let line = null;

/** Queue a command for the open model, and return its number. */
export function send(command) {
  lastNumber += 1;
  const number = lastNumber;
  log.push({ number, model: line?.model ?? null, seen: line?.revision ?? null, command });
  // One transmission at a time: a second one could carry the address of a page that the first has left.
  if (inFlight <= acknowledged) transmit();
  line?.onChange();
  return number;
}

export function sendEdit(edit) {
  return send({ do: "edit", edit });
}

export function sentAfter(number) {
  return log.filter((message) => message.number > number);
}

/** The last command that Python had handled when it sent `received`. */
export function numberReceived(received) {
  return received.client === client ? received.number : acknowledged;
}

/** Called by the toolbar, which carries the line: {transmit, model, revision, onChange}. */
export function connect(newLine, received) {
  line = newLine;
  acknowledged = Math.max(acknowledged, received);
  log = sentAfter(acknowledged - KEPT_AFTER_ACKNOWLEDGEMENT);
  if (inFlight > acknowledged) return;
  isLate = false;
  clearTimeout(retry);
  if (lastNumber > acknowledged) transmit();
}

export function status() {
  const unsaved = sentAfter(acknowledged).filter((message) => CHANGES.has(message.command.do));
  return { unsaved: unsaved.length, waiting: lastNumber - acknowledged, isLate };
}

function transmit() {
  if (!line) return;
  inFlight = lastNumber;
  // Streamlit ignores a value that it has seen before, so each attempt differs.
  attempts += 1;
  line.transmit({ client, attempt: attempts, messages: sentAfter(acknowledged) });
  clearTimeout(retry);
  retry = setTimeout(() => {
    isLate = true;
    transmit();
    line.onChange();
  }, RETRY_MS);
}

// Streamlit sends all the values that were set in one task as one batch, to run the page or a fragment but not
// both. So a command that shared a batch with a question about progress would go unheard until it was resent.
let speaker = null;

export function isTurnTaken() {
  return speaker !== null;
}

/** A part's `setStateValue`, which waits until another part's batch has gone. */
export function takingTurns(key, setStateValue) {
  return function set(name, value) {
    if (speaker !== null && speaker !== key) {
      setTimeout(set, 0, name, value);
      return;
    }
    setStateValue(name, value);
    speaker = key;
    // Streamlit has just set its own timer, which therefore fires first.
    setTimeout(() => {
      if (speaker === key) speaker = null;
    });
  };
}
