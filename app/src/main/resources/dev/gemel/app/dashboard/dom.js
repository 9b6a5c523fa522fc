// Everything is built from nodes and text, never from markup, so that names from users stay text.

export const byId = id => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else if (value !== null) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(child => child !== null));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** A part of a bar, in proportion to its size. */
export function part(kind, size) {
  const span = html('span', {class: kind});
  span.style.flexGrow = size;
  return span;
}

/** Shows a text in an element, or hides the element if there is none. */
export function say(element, text) {
  element.hidden = !text;
  if (element.textContent !== (text ?? '')) element.textContent = text ?? '';
}

/** Gives a select these [value, label] pairs, and leaves it alone if it has them, as it may be open. */
export function offer(select, choices, usual) {
  const has = [...select.options].map(option => [option.value, option.textContent]);
  if (JSON.stringify(has) === JSON.stringify(choices)) return;
  const wanted = [select.value, usual].find(value => choices.some(choice => choice[0] === value));
  select.replaceChildren(...choices.map(([value, label]) => html('option', {value}, label)));
  if (wanted !== undefined) select.value = wanted;
}

/** Replaces what a container holds, unless it is the same. The focus and the scrolling stay. */
export function refill(container, ...contents) {
  const children = contents.flat().filter(child => child !== null);
  if (children.length === container.children.length && children.every((child, i) => child.isEqualNode(container.children[i]))) return;
  const controls = () => [...container.querySelectorAll('a, button, [tabindex]')];
  const focused = controls().indexOf(document.activeElement);
  const scrolled = [...container.querySelectorAll('.scroll')].map(box => [box.scrollLeft, box.scrollTop]);
  container.replaceChildren(...children);
  container.querySelectorAll('.scroll').forEach((box, i) => box.scrollTo(...scrolled[i] ?? [0, 0]));
  controls()[focused]?.focus({preventScroll: true});
}
