// Long work, as the user sees it: parts that are held until their result comes, and a bar with its progress.
// While anything is held, the bar keeps asking Python, which answers without drawing the page.

import { button, el, setText } from "./dom.js";
import { isTurnTaken, send, status } from "./outbox.js";

const BEAT_MS = 25;
const SLOW_MS = 150;
const UNANSWERED_MS = 1500;

const notices = new WeakMap();

/** Leave a part as it is, marked as out of date. `held` is {name, isCancelled, isQuiet}; without it, release it. */
export function hold(root, held) {
  notices.get(root)?.remove();
  root.ariaBusy = held && !held.isCancelled ? "true" : null;
  root.classList.toggle("held", Boolean(held));
  if (!held) return;
  root.dataset.heldFor = held.name;
  if (held.isQuiet) return;
  const state = held.isCancelled ? `${held.name} was cancelled.` : `${held.name}…`;
  const isStale = root.offsetHeight > 0;
  const notice = el("p", { class: `ng held-notice ${isStale ? "over" : ""}`, role: "status" });
  notice.append(el("span", {}, isStale ? `Out of date. ${state}` : state));
  if (held.isCancelled) notice.append(button("Start again", () => send({ do: "resume_work" })));
  root.before(notice);
  notices.set(root, notice);
}

export function createWaiting(root) {
  const name = el("span");
  const meter = el("progress", { "aria-label": "Progress" });
  const cancel = button("Cancel", () => send({ do: "cancel_work", name: job?.name ?? "" }));
  const bar = el("div", { class: "waiting-bar floating row nowrap", hidden: true }, name, meter, cancel);
  root.append(bar);
  let props;
  let ask;
  let job = null;
  let lastIdle = performance.now();
  let question = { turn: null, time: 0 };

  function isBusy() {
    return props.isFileOrdered || document.querySelector(".held[aria-busy]") !== null;
  }

  function draw() {
    const { waiting, unsaved } = status();
    // For a change to the model, the toolbar says "Saving…".
    if (!waiting || unsaved) lastIdle = performance.now();
    // Each run of the page starts without a job. The bar must not blink until the next report.
    const heldFor = document.querySelector(".held[aria-busy]")?.getAttribute("data-held-for");
    job = isBusy() ? (props.job ?? (job && heldFor ? { name: heldFor } : job)) : null;
    const isShown = job !== null || performance.now() - lastIdle > SLOW_MS;
    if (bar.hidden === isShown) bar.hidden = !isShown;
    if (!isShown) return;
    cancel.hidden = !job;
    const count = job?.done && !job.total ? ` ${job.done.toLocaleString("en")}` : "";
    setText(name, `${job?.name ?? "Working"}…${count}`);
    if (job?.total) meter.value = job.done / job.total;
    else meter.removeAttribute("value");
  }

  function beat() {
    if (!root.isConnected) return clearInterval(beating);
    draw();
    // A question must not follow a command, as it could carry the address of a page that the command leaves.
    if (!isBusy() || status().waiting || isTurnTaken()) return;
    // Nor must it be asked during a run, or Streamlit would keep the parts that the run has dropped.
    if (!document.querySelector('[data-test-script-state="notRunning"]')) return;
    if (question.turn && performance.now() - question.time < UNANSWERED_MS) return;
    question = { turn: Math.random(), time: performance.now() };
    ask("turn", question.turn);
  }
  const beating = setInterval(beat, BEAT_MS);

  return (newProps, _received, setStateValue) => {
    [props, ask] = [newProps, setStateValue];
    root.ariaBusy = props.isFileOrdered ? "true" : null;
    if (props.turn === question.turn) {
      question.turn = null;
      if (props.hasNews && !status().waiting) send({ do: "view" });
    }
    beat();
  };
}
