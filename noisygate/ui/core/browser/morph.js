// Change a tree in place to match another, so that focus, scrolling and a click under way all survive.

function copyAttributes(current, wanted) {
  // Whether a <details> is open is the user's choice.
  const isOurs = (name) => name !== "open";
  for (const name of current.getAttributeNames().filter(isOurs)) {
    if (!wanted.hasAttribute(name)) current.removeAttribute(name);
  }
  for (const name of wanted.getAttributeNames().filter(isOurs)) {
    const value = wanted.getAttribute(name);
    if (current.getAttribute(name) !== value) current.setAttribute(name, value);
  }
}

function morphElement(current, wanted) {
  const { checked, value, selectedIndex } = wanted;
  const isStored = current.value === current.defaultValue;
  copyAttributes(current, wanted);
  morphChildren(current, wanted);
  if (current.matches("[type=radio], [type=checkbox]")) current.checked = checked;
  else if (current.matches("select")) current.selectedIndex = selectedIndex;
  // Typing that has not been sent yet stays.
  else if (current.matches("input") && isStored) current.value = value;
}

export function morphChildren(current, wanted) {
  const wantedChildren = [...wanted.childNodes];
  wantedChildren.forEach((child, index) => {
    const existing = current.childNodes[index];
    if (!existing) current.append(child);
    else if (existing.nodeName !== child.nodeName || existing.id !== child.id) existing.replaceWith(child);
    else if (child.nodeType === Node.ELEMENT_NODE) morphElement(existing, child);
    else if (existing.nodeValue !== child.nodeValue) existing.nodeValue = child.nodeValue;
  });
  while (current.childNodes.length > wantedChildren.length) current.lastChild.remove();
}
