import {call, pathOf} from './api.js';
import {changesOf} from './changes.js';
import {byId, html, offer} from './dom.js';
import {warningList} from './feed.js';
import {answering, blame, read} from './form.js';
import {clock, dated, duration, metricsOf, number, percent, seconds, span, systemMetrics} from './format.js';
import {parseMoment} from './parse.js';
import {downloadButton, table} from './table.js';

const DAY = 86400;
const MAX_ROWS = 40;

/** The metrics that a result opens with, if they change. */
const HEADLINES = ['mean_wait', 'throughput', 'abandoned', 'time_in_system'];

let view;

const clear = answering(byId('whatif'), byId('comparison'), compare);

const fieldsOf = row => [...row.querySelectorAll('select, input')];

const changeIn = row => changesOf(view).find(change => change.label === fieldsOf(row)[0].value);

function addRow() {
  const field = (label, control) => html('label', {}, label + ' ', control);
  const suggest = () => fieldsOf(row)[1].value = changeIn(row).example;
  const remove = () => {
    row.remove();
    clear();
    byId('add-change').focus();
  };
  const row = html('div', {class: 'change', role: 'group', 'aria-label': 'A change'},
    field('Change', html('select', {change: suggest})),
    field('Amount', html('input')),
    field('From', html('input', {value: 'Now'})),
    field('For how long', html('input', {placeholder: 'to the end'})),
    byId('changes').children.length ? html('button', {type: 'button', class: 'plain', click: remove}, 'Remove') : null);
  offer(fieldsOf(row)[0], changesOf(view).map(({label}) => [label, label]));
  suggest();
  byId('changes').append(row);
  clear();
}

/** The seconds from a time to a moment, which may be the next time that the model's clock shows it. */
function secondsTo({after, time}, from) {
  const ofDay = text => 3600 * text.slice(0, 2) + 60 * text.slice(3, 5);
  return after ?? (ofDay(time) - ofDay(clock(from, view.zone, {})) + DAY) % DAY;
}

function readRow(row) {
  const [, amount, start, length] = fieldsOf(row);
  const {setting, words} = read(amount, changeIn(row).read);
  const from = read(start, parseMoment);
  const until = length.value.trim() ? read(length, parseMoment) : null;
  if (until?.after === 0) throw blame(length, 'that is no time at all; write it like 1h, or until 5pm');
  const timed = Boolean(until) || from.after !== 0;
  if (timed && view.twin.stations.length === 0) throw blame(until ? length : start, 'this model takes changes only from now to the end');
  const written = ({time, after}) => time ?? after + 's';
  const begins = secondsTo(from, seconds(view.twin.time));
  const lasts = until && secondsTo(until, seconds(view.twin.time) + begins);
  return {
    amount, start,
    plain: setting,
    setting: setting + (timed ? `@${written(from)}${until ? '..' + written(until) : ''}` : ''),
    words: `${words} ${from.time ? 'from ' + from.time : from.after ? 'in ' + span(from.after) : 'from now'}`
      + (!until ? '' : until.time ? ` until ${until.time}` : ` for ${span(until.after)}`),
    // The window reaches far enough to show the change, and what follows its end.
    horizon: until ? begins + lasts + Math.min(lasts, view.horizon) / 2 : begins + view.horizon / 2,
  };
}

const forecast = (twin, body) => call(pathOf(twin.name) + '/forecast', {wait: false, compact: true, ...body});

/** The server names a setting. The field behind it is found by trying each alone. */
async function explain(error, twin, changes) {
  for (const {plain, setting, amount, start} of error.status === 400 ? changes : []) {
    for (const [tried, input] of [[plain, amount], [setting, start]]) {
      const refusal = await forecast(twin, {set: [tried], horizon: 1, replications: 1}).then(() => null, problem => problem);
      if (refusal?.status === 400) throw blame(input, refusal.message.replace(/^setting '.*?': (\S+: )?/, ''));
    }
  }
  throw error;
}

const isClear = ({mean, se}) => Math.abs(mean) > 2 * se && Math.abs(mean) > 1e-9;

function rowsOf(result, {twin, station}) {
  const describe = place => metric => ({...metric, place, after: result.metrics[metric.name].mean, difference: result.differences?.[metric.name]});
  const size = ({difference}) => Math.abs(difference.mean) / (Math.abs(difference.base_mean) + Math.abs(difference.mean));
  const elsewhere = twin.stations.filter(({name}) => name !== station).flatMap(({name}) => metricsOf(name, result).map(describe(name)))
    .filter(row => row.difference && isClear(row.difference) && size(row) > 0.02);
  return [
    ...systemMetrics(twin, result).map(describe('Whole system')),
    ...station ? metricsOf(station, result).map(describe(station)) : [],
    ...elsewhere.sort((a, b) => size(b) - size(a)).slice(0, MAX_ROWS).sort((a, b) => a.place.localeCompare(b.place)),
  ];
}

/** A mean of those who left says nothing if most are still there. */
const misleads = (result, {key, place}) => key === 'mean_wait'
  ? result.metrics[place + '.waiting_age'].mean > 2 * result.metrics[place + '.mean_wait'].mean + 1
  : key === 'time_in_system' && result.metrics['system.throughput'].q50 === 0;

function describe(result, asked, changes) {
  const rows = rowsOf(result, asked);
  const signed = ({format}, value) => (value > 0 ? '+' : value < 0 ? '−' : '') + (format === percent ? number(100 * Math.abs(value)) + ' points' : format(Math.abs(value)));
  const rank = ({key, place}) => [asked.station, 'Whole system'].includes(place) && HEADLINES.includes(key) ? HEADLINES.indexOf(key) : HEADLINES.length;
  const changed = rows.filter(row => row.difference && isClear(row.difference) && !misleads(result, row) && row.format(row.after) !== row.format(row.difference.base_mean))
    .sort((a, b) => rank(a) - rank(b)).slice(0, 3);
  const columns = [
    {label: 'What', value: row => `${row.place}: ${row.label}`},
    {label: 'As it is', value: row => row.difference?.base_mean, show: row => row.difference && row.format(row.difference.base_mean)},
    {label: 'Changed', value: row => row.after, show: row => !misleads(result, row) ? row.format(row.after)
      : row.key === 'mean_wait' ? `${row.format(row.after)}, but some still wait at the end, for ${duration(result.metrics[row.place + '.waiting_age'].mean)} so far` : 'hardly any finish'},
    {label: 'Difference', value: row => row.difference?.mean, show: row => !row.difference || misleads(result, row) ? ''
      : isClear(row.difference) ? `${signed(row, row.difference.mean)} (${signed(row, row.difference.q05)} to ${signed(row, row.difference.q95)})` : 'none that is clear'},
  ];
  return [
    html('p', {}, `With ${changes.map(change => change.words).join(', and ')}; over the ${span(result.horizon)} from ${dated(seconds(result.at), asked.zone)}:`),
    html('p', {class: 'lead'}, changed.map(row => `${row.label}${row.place === 'Whole system' ? '' : ' at ' + row.place}: from ${row.format(row.difference.base_mean)} to ${row.format(row.after)}.`).join(' ')
      || 'It makes little or no difference.'),
    table('The comparison', columns, rows),
    html('p', {class: 'faint'}, `Averages of ${number(result.replications)} simulated futures, each run with and without the change. Nine in ten differences lie in the brackets. `
      + 'Other stations are listed where they change.'),
    warningList(result.warnings, asked.zone),
    downloadButton(() => ['What if', columns, rows]),
  ];
}

async function compare() {
  const asked = view;
  const changes = [...byId('changes').children].map(readRow);
  const {step} = asked.twin.history;
  const horizon = Math.max(asked.horizon, ...changes.map(change => step * Math.ceil(change.horizon / step)));
  const result = await forecast(asked.twin, {horizon, replications: asked.replications, set: changes.map(change => change.setting)})
    .catch(error => explain(error, asked.twin, changes));
  return describe(result, asked, changes);
}

/** A new twin or station starts the form again. A new horizon only takes the answer away. */
export function showWhatIf(latest) {
  const before = view;
  view = latest;
  if (before?.twin.name !== view.twin.name || before.station !== view.station || before.twin.revision !== view.twin.revision) {
    byId('changes').replaceChildren();
    addRow();
  } else if (before.horizon !== view.horizon) {
    clear();
  }
}

byId('add-change').addEventListener('click', addRow);
