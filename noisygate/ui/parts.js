// Creates each part once and hands it new data. Streamlit calls `show` again at every change.

import { createChart } from "./core/browser/chart.js";
import { createControls } from "./core/browser/controls.js";
import { el, loaded } from "./core/browser/dom.js";
import { numberReceived, takingTurns } from "./core/browser/outbox.js";
import { createPanel } from "./core/browser/panel.js";
import { createToolbar } from "./core/browser/toolbar.js";
import { createWaiting, hold } from "./core/browser/waiting.js";
import { createEditor } from "./features/draw/browser/editor.js";
import { createSheet } from "./features/numbers/browser/sheet.js";
import { createTogether } from "./features/numbers/browser/together.js";

const PARTS = {
  chart: createChart,
  controls: createControls,
  editor: createEditor,
  panel: createPanel,
  sheet: createSheet,
  together: createTogether,
  toolbar: createToolbar,
  waiting: createWaiting,
};
const STYLES = [
  "core/browser/styles/base",
  "core/browser/styles/page",
  "core/browser/styles/toolbar",
  "core/browser/styles/controls",
  "core/browser/styles/chart",
  "core/browser/styles/panels",
  "core/browser/styles/opinions",
  "core/browser/styles/waiting",
  "features/classes/styles",
  "features/classes/following",
  "features/compare/styles",
  "features/draw/browser/canvas",
  "features/draw/browser/editor",
  "features/draw/browser/matrix",
  "features/draw/styles",
  "features/export/styles",
  "features/history/styles",
  "features/numbers/browser/sheet",
  "features/numbers/styles",
  "features/sensitivity/bars",
  "features/sensitivity/styles",
  "features/start/styles",
  "features/uploads/styles",
];

const stylesLoaded = Promise.all(
  STYLES.map((name) =>
    loaded(el("link", { rel: "stylesheet", href: new URL(`${name}.css`, import.meta.url) })),
  ),
);
const mounted = new WeakMap();

export async function show({ parentElement, data, setStateValue }) {
  await stylesLoaded;
  let part = mounted.get(parentElement);
  // Streamlit may reuse an element for another part when the page changes.
  if (part?.key !== data.key) {
    if (part) hold(part.root, null);
    part?.root.remove();
    part = { key: data.key, root: el("div", { class: "ng", "data-part": data.key }) };
    parentElement.append(part.root);
    mounted.set(parentElement, part);
  }
  hold(part.root, data.props.held);
  if (data.props.held) return;
  if (!part.update) {
    part.root.classList.add(`ng-${data.part}`);
    part.update = PARTS[data.part](part.root);
  }
  part.update(data.props, numberReceived(data.received), takingTurns(data.key, setStateValue));
}
