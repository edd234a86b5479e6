// Keeps what Python forgets at a reload, a long break or a restart: the tab's trial answers, selection and view
// (../memento.py says what is in it), and each model's choice of canvas or matrix.

// Apps under different base paths share one storage.
const PREFIX = `noisygate ${new URL("../../../..", import.meta.url).pathname}`;

/** A value that lasts as long as the tab. It is null until it is set. */
export function keptInTab(name = "") {
  let value = null;
  try {
    value = JSON.parse(sessionStorage.getItem(PREFIX + name));
  } catch {
    // With storage blocked or full, it still outlives all but a reload.
  }

  function set(newer) {
    value = newer;
    try {
      sessionStorage.setItem(PREFIX + name, JSON.stringify(value));
    } catch {
      // As above.
    }
  }
  return { get: () => value, set };
}

export const { get: keptMemento, set: keepMemento } = keptInTab();
