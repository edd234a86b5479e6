// Draws a Plotly figure of curves, and marks the current value on them as the slider moves.
// The marks are our own elements over the plot: moving a Plotly trace takes longer than a frame lasts.

import { el, loaded, setText, svg } from "./dom.js";
import { curveAt, percent } from "./numbers.js";
import { currentPreview, followPreview, keyOf } from "./preview.js";

const CONFIG = { displayModeBar: false, showTips: false, doubleClick: false };
const DASHES = { dash: "7 4", dot: "2 3", dashdot: "7 3 2 3", longdash: "12 3" };
const BOTTOM_MARGIN = 18;
const NOT_LOADED = "The curves did not load. Reload the page: your work is saved.";
let plotlyLoaded;

/** Plotly knows no CSS variables, so colours are looked up in the current theme. */
function themed(figure, root) {
  const probe = root.appendChild(el("span", { hidden: true }));
  const text = JSON.stringify(figure, (key, value) => {
    if (!key.endsWith("color") || !value.startsWith("var(")) return value;
    probe.style.color = value;
    return getComputedStyle(probe).color;
  });
  probe.remove();
  return JSON.parse(text);
}

/** Equal for figures that look alike. A new value leaves its own curve as it was, but for rounding. */
function looksOf(figure) {
  return JSON.stringify(figure, (key, value) => {
    if (key === "ends") return undefined;
    return typeof value === "number" ? Math.round(value * 1e12) : value;
  });
}

/** A curve's line in the legend, and its dot on the plot. */
function createReadout({ line, meta }) {
  const style = `stroke: ${line.color}; stroke-width: ${line.width}`;
  const stroke = svg("line", { x1: 0, x2: 28, y1: 4, y2: 4, style, "stroke-dasharray": DASHES[line.dash] });
  const swatch = svg("svg", { width: 28, height: 8, "aria-hidden": "true" }, stroke);
  const figure = el("b");
  const item = el("li", {}, swatch, el("span", { class: "ellipsis", title: meta.name }, meta.name), figure);
  const dot = el("span", { class: "dot", style: `background: ${line.color}` });

  function show(value, [bottom, top]) {
    const height = curveAt(meta.ends, value);
    if (height === null) setText(figure, meta.exact ? "impossible" : "no estimate");
    else setText(figure, (meta.exact ? "" : "≈ ") + percent(height));
    dot.hidden = height === null || meta.isReference;
    dot.style.bottom = `${(100 * (height - bottom)) / (top - bottom)}%`;
    Object.assign(dot.dataset, { x: value, y: height });
  }
  return { item, dot, show };
}

export function createChart(root) {
  const caption = el("p", { class: "caption clamp" });
  const legend = el("ul", { class: "readouts" });
  const plot = el("div", { class: "plot", role: "img" });
  const upright = el("div", { class: "upright" });
  const marks = el("div", { class: "marks" }, upright);
  const notes = el("p", { class: "hint" });
  root.append(caption, legend, el("div", { class: "frame" }, plot, marks), notes);
  let props;
  let received;
  let drawn;
  let readouts = [];

  function mark() {
    const preview = currentPreview(received);
    const value = preview?.key === keyOf(props.parameter) ? preview.value : props.value;
    const { xaxis, yaxis } = props.figure.layout;
    upright.style.left = `${(100 * (value - xaxis.range[0])) / (xaxis.range[1] - xaxis.range[0])}%`;
    for (const readout of readouts) readout.show(value, yaxis.range);
  }

  function draw() {
    if (!root.isConnected) return;
    const figure = themed(props.figure, root);
    const looks = looksOf(figure);
    if (looks === drawn) return;
    figure.layout.font.family = getComputedStyle(root).fontFamily;
    Plotly.react(plot, figure.data, figure.layout, CONFIG);
    drawn = looks;
  }

  /** Tell the style sheet how much of the window's height is taken by everything else in the column. */
  function measure() {
    const scrolled = root.closest('[data-testid="stMain"]')?.scrollTop ?? 0;
    const taken = plot.getBoundingClientRect().top + scrolled + notes.offsetHeight + BOTTOM_MARGIN;
    plot.style.setProperty("--taken", `${Math.round(taken)}px`);
  }

  followPreview(root, mark);
  const resizing = new ResizeObserver(() => {
    if (!root.isConnected) {
      resizing.disconnect();
      if (drawn) Plotly.purge(plot);
    } else if (drawn && plot.clientWidth) Plotly.relayout(plot, { autosize: true });
  });
  resizing.observe(plot);

  return (newProps, newReceived) => {
    props = newProps;
    received = newReceived;
    setText(caption, props.caption);
    caption.title = props.caption;
    setText(notes, props.notes.join(" "));
    plot.setAttribute("aria-label", props.caption);
    const { t, r, b, l } = props.figure.layout.margin;
    marks.style.inset = `${t}px ${r}px ${b}px ${l}px`;
    readouts = props.figure.data.filter((trace) => trace.meta).map(createReadout);
    legend.replaceChildren(...readouts.map((readout) => readout.item));
    upright.replaceChildren(...readouts.map((readout) => readout.dot));
    mark();
    // The parts above may get their new content a moment later.
    requestAnimationFrame(measure);
    plotlyLoaded ??= loaded(el("script", { src: new URL(`../../../${props.plotly}`, import.meta.url) }));
    plotlyLoaded.then(draw, () => setText(notes, NOT_LOADED));
  };
}
