// Small helpers for building the page. Text always goes in as text, never as markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children);
  return element;
}

export function el(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label, onclick, attributes = {}) {
  return el("button", { type: "button", onclick, ...attributes }, label);
}

/** A `class` attribute of those names that are not false. */
export function classNames(...names) {
  return names.filter(Boolean).join(" ");
}

/**
 * The HTML elements under `root` that match.
 * @param {ParentNode} root
 * @returns {HTMLElement[]}
 */
export function all(root, selector) {
  return [...root.querySelectorAll(selector)];
}

// These two skip writes that change nothing, which keeps a redraw of thousands of cells cheap.
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttributes(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

/** Keep one child of `parent` for each entry of the map `wanted`, in the map `children`. */
export function reconcile(parent, children, wanted, create) {
  for (const [key, child] of children) {
    if (!wanted.has(key)) {
      children.delete(key);
      child.root.remove();
    }
  }
  for (const [key, item] of wanted) {
    if (!children.has(key)) {
      children.set(key, create(item));
      parent.append(children.get(key).root);
    }
  }
}

/** As `reconcile`, and return the children, put in the order of `wanted`. */
export function reconcileInOrder(parent, children, wanted, create) {
  reconcile(parent, children, wanted, create);
  const inOrder = [...wanted.keys()].map((key) => children.get(key));
  for (const [index, { root }] of inOrder.entries()) {
    // Only what is out of place, since an element that is moved loses the focus.
    if (parent.children[index] !== root) parent.insertBefore(root, parent.children[index]);
  }
  return inOrder;
}

/** Add a script or a style sheet to the page, and resolve once it is there. */
export function loaded(element) {
  return new Promise((resolve, reject) => {
    element.addEventListener("load", resolve);
    element.addEventListener("error", () =>
      reject(new Error("Part of the app did not load. Reload the page.")),
    );
    document.head.append(element);
  });
}
