// "Skills go together": one slider for the whole model, with a sentence that follows the thumb.

import { button, el, setText } from "../../../core/browser/dom.js";
import { outOf100 } from "../../../core/browser/numbers.js";
import { sendEdit } from "../../../core/browser/outbox.js";
import { createSlider } from "../../../core/browser/slider.js";

export function createTogether(root) {
  let props;
  let lastSent = 0;

  function commit(strength) {
    // A parameter that names no node is the model's own: `Together` in model/parameters.py.
    lastSent = sendEdit({ op: "set_value", parameter: {}, value: strength });
    describe();
  }

  function useTypical() {
    slider.set(props.typical);
    slider.thumb.focus();
  }

  function describe() {
    const position = slider.position();
    const stop = props.stops[Math.round(position * (props.stops.length - 1))];
    const count = outOf100(position === props.strength ? props.now : stop.share);
    setText(words, stop.words);
    sentence.replaceChildren(`${props.opening} `, el("b", {}, count), ` ${props.closing}`);
    slider.thumb.setAttribute("aria-valuetext", `${stop.words}. ${sentence.textContent}`);
  }

  const slider = createSlider({ top: 1, onMove: describe, onCommit: commit });
  slider.setLabel("Skills go together");
  const words = el("span");
  const sentence = el("p", { class: "sentence" });
  const typical = button("As in a real class", useTypical, {
    title: "In real classes, who has one skill tends to have the others too. Each keeps its overall share.",
  });
  const leftOut = el("span");
  const include = button("Include", () => commit(props.strength));
  const apart = el("p", { class: "message" }, leftOut, include);
  const scale = el("div", { class: "scale", "aria-hidden": "true" });
  scale.append(el("span", {}, "not at all"), el("span", {}, "strongly"));
  root.append(
    el(
      "div",
      { class: "control together box stack", role: "group", "aria-label": "Skills go together" },
      el(
        "div",
        { class: "heading row nowrap" },
        el("h2", { class: "title grow" }, "Skills go together"),
        words,
      ),
      el("div", {}, slider.thumb, scale),
      sentence,
      el("p", {}, typical),
      apart,
    ),
  );

  return (newProps, received) => {
    props = newProps;
    typical.disabled = props.strength === props.typical;
    apart.hidden = !props.leftOut;
    setText(leftOut, props.leftOut);
    if (received >= lastSent) slider.show(props.strength);
    describe();
  };
}
