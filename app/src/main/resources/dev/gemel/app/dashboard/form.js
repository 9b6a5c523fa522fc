import {html} from './dom.js';

/** An error that names a field in the form's own words, and marks it. */
export function blame(input, message) {
  input.setAttribute('aria-invalid', 'true');
  input.focus();
  return new Error(`${input.closest('label').firstChild.textContent.trim()}: ${message}`);
}

/** A field's value, by a function that throws if it cannot read it. */
export function read(input, parse) {
  try {
    return parse(input.value);
  } catch (error) {
    throw blame(input, `${input.value.trim() ? `“${input.value.trim()}” is not understood` : 'this is empty'}; ${error.message}`);
  }
}

/**
 * Shows what `answer` gives whenever a form is sent, until one of the `watched` forms is edited.
 * Returns a function that takes the answer away.
 */
export function answering(form, output, answer, watched = [form]) {
  let asked = null;
  const button = form.querySelector('[type=submit]');
  const clear = () => {
    asked = null;
    button.disabled = false;
    output.replaceChildren();
    watched.forEach(each => each.querySelectorAll('[aria-invalid]').forEach(input => input.removeAttribute('aria-invalid')));
  };
  watched.forEach(each => each.addEventListener('input', clear));
  form.addEventListener('submit', async event => {
    event.preventDefault();
    clear();
    asked = event;
    button.disabled = true;
    output.append(html('p', {class: 'faint'}, 'Simulating…'));
    const nodes = await answer().catch(error => [html('p', {class: 'problem'}, error.message + '.')]);
    if (asked !== event) return;
    button.disabled = false;
    output.replaceChildren(...nodes.filter(Boolean));
  });
  return clear;
}
