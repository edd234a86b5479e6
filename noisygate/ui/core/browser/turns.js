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
