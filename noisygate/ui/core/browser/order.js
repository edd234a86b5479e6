// The order of children that `reconcile` keeps, which adds each new one at the end.

/** Moves only what is out of place, since an element that is moved loses the focus. */
export function keepInOrder(parent, children) {
  children.forEach(({ root }, index) => {
    if (parent.children[index] !== root) parent.insertBefore(root, parent.children[index]);
  });
}
