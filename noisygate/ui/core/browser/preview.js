// The value under a slider's thumb, shared with everything that follows it, until Python has it too.

const EVENT = "ng-preview";
let preview = null;

/**
 * One text for a parameter. That of a prior, a leak or a λ also stands for its skill, question or link.
 * A node's further numbers have a third entry, so that what follows one never follows another.
 */
export function keyOf(parameter) {
  const further = ["floor", "count"].filter((mark) => parameter[mark]);
  return JSON.stringify([parameter.question ?? null, parameter.skill ?? null, ...further]);
}

/** Show `value` until the command numbered `until` is acknowledged. A null value ends the preview. */
export function setPreview(parameter, value, until = Number.POSITIVE_INFINITY) {
  preview = value === null ? null : { key: keyOf(parameter), value, until };
  for (const follower of document.querySelectorAll("[data-follows]"))
    follower.dispatchEvent(new Event(EVENT));
}

/** The previewed {key, value}, for a part whose data includes the commands up to `received`. */
export function currentPreview(received) {
  return preview && preview.until > received ? preview : null;
}

/** Call `redraw` at most once a frame while a preview changes, for as long as `root` is on the page. */
export function followPreview(root, redraw) {
  let frame = null;
  root.dataset.follows = "";
  root.addEventListener(EVENT, () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(redraw);
  });
}
