// Everything is built from nodes and text, never from markup, so that names from users stay text.

export const byId = id => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') node.addEventListener(name, value);
    else node.setAttribute(name, value);
  }
  node.append(...children.flat().filter(child => child !== null));
  return node;
}

export const html = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

export const row = (cells, tag = 'td') => html('tr', {}, cells.map(cell => html(tag, {}, cell)));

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

/** Replaces what a container holds. If one of its controls had the focus, its successor gets it. */
export function refill(container, ...children) {
  const controls = () => [...container.querySelectorAll('button, [tabindex]')];
  const focused = controls().indexOf(document.activeElement);
  container.replaceChildren(...children);
  controls()[focused]?.focus({preventScroll: true});
}
