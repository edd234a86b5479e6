// Loaded only by a browser that lacks light-dark(). Each of our style sheets that uses it is followed by a copy
// with the colours of the current theme written out.

import { all, el } from "./dom.js";

const PAIR = /light-dark\(([^,()]+),([^,()]+)\)/g;
const app = document.querySelector(".stApp");

async function addCopy(link) {
  const source = await (await fetch(link.href)).text();
  if (!source.match(PAIR)) return;
  const copy = el("style");
  function write() {
    copy.textContent = source.replace(PAIR, getComputedStyle(app).colorScheme === "dark" ? "$2" : "$1");
  }
  write();
  link.after(copy);
  // Streamlit gives the app another class when the theme changes.
  new MutationObserver(write).observe(app, { attributeFilter: ["class"] });
}

export const copied = Promise.all(all(document, "link[rel=stylesheet][href*='/component/']").map(addCopy));
