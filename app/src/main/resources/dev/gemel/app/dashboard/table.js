// A column has a `label`, the `value` of a row to sort and save by, and perhaps how to `show` it.

import {html, refill} from './dom.js';

/** With more columns, a table becomes a list on a phone. */
const NARROW = 3;

const cell = (column, row, i) => html(i ? 'td' : 'th', i ? {'data-label': column.label} : {scope: 'row'}, (column.show ?? column.value)(row) ?? '');

/** `heading` makes the cell above a column. */
export const table = (label, columns, rows, heading = column => html('th', {scope: 'col'}, column.label)) =>
  html('div', {class: 'scroll', tabindex: 0, role: 'group', 'aria-label': label},
    html('table', {class: columns.length > NARROW ? 'wide' : null},
      html('thead', {}, html('tr', {}, columns.map(heading))),
      html('tbody', {}, rows.map(row => html('tr', {}, columns.map((column, i) => cell(column, row, i)))))));

const sorted = new WeakMap();

/** Shows a table that a click on a heading sorts. Until then the rows keep their order. */
export function showSortable(container, label, columns, rows) {
  const {by, rising} = sorted.get(container) ?? {};
  sorted.set(container, {by, rising, again: () => showSortable(container, label, columns, rows)});
  const value = columns.find(column => column.label === by)?.value ?? (() => 0);
  const order = (a, b) => typeof a === 'string' ? a.localeCompare(b, undefined, {numeric: true}) : (a ?? -1) - (b ?? -1);
  const choose = (column, i) => () => {
    const before = sorted.get(container);
    sorted.set(container, {by: column.label, rising: before.by === column.label ? !before.rising : i === 0});
    before.again();
  };
  refill(container, table(label, columns, rows.toSorted((a, b) => (rising ? 1 : -1) * order(value(a), value(b))), (column, i) =>
    html('th', {scope: 'col', 'aria-sort': column.label !== by ? null : rising ? 'ascending' : 'descending'},
      html('button', {type: 'button', click: choose(column, i)}, column.label))));
}

/** A spreadsheet would take text that begins with a sign as a formula. */
const field = value => typeof value !== 'string' ? value ?? '' : `"${value.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"`;

function download(name, columns, rows) {
  const lines = [columns.map(column => column.label), ...rows.map(row => columns.map(column => column.value(row)))];
  const href = URL.createObjectURL(new Blob(['\ufeff', ...lines.map(line => line.map(field).join(',') + '\r\n')], {type: 'text/csv'}));
  html('a', {href, download: name + '.csv'}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** `data` gives the name, the columns and the rows at the time of the click. */
export const downloadButton = data => html('button', {type: 'button', class: 'plain', click: () => download(...data())}, 'Download CSV');

/** The numbers behind a picture. They are laid out only while they are open. */
export class DataTable {
  constructor() {
    this.body = html('div');
    this.element = html('details', {toggle: () => this.show(...this.data)},
      html('summary', {}, 'As a table'), this.body, downloadButton(() => this.data));
  }

  show(name, columns, rows) {
    this.data = [name, columns, rows];
    refill(this.body, this.element.open ? table(name, columns, rows) : null);
  }
}
