import {byId, html, part, refill} from './dom.js';
import {dated, likely, likelyTime, percent, seconds} from './format.js';
import {DataTable, showSortable, table} from './table.js';

const STATES = ['running', 'starved', 'blocked', 'changeover', 'down', 'planned'];

const strips = html('div');
const data = new DataTable();
byId('timelines').append(strips, data.element);

const total = step => STATES.reduce((sum, state) => sum + step[state], 0) || 1;

function strip({name, timeline}) {
  const share = state => timeline.reduce((sum, step) => sum + step[state] / total(step), 0) / timeline.length;
  const words = STATES.filter(state => share(state) >= 0.005).map(state => `${state} ${percent(share(state))}`).join(', ');
  return html('div', {}, html('b', {}, name), html('small', {}, ' ' + words),
    html('div', {class: 'timeline'}, timeline.map(step => html('span', {}, STATES.map(state => part(state, step[state] / total(step)))))));
}

function showTimelines(stations, zone) {
  byId('timelines').hidden = stations.length === 0;
  if (stations.length === 0) return;
  const [first, last] = [0, -1].map(i => dated(seconds(stations[0].timeline.at(i).end), zone));
  refill(strips, html('p', {class: 'faint'}, `By the half hour, from ${first} to ${last}:`,
    STATES.flatMap(state => [' ', html('i', {class: 'swatch ' + state}), '\u00a0' + state])), stations.map(strip));
  data.show('Machine states', [
    {label: 'Station', value: step => step.name},
    {label: 'Until', value: step => step.end, show: step => dated(seconds(step.end), zone)},
    ...STATES.map(state => ({label: state, value: step => step[state] / total(step), show: step => percent(step[state] / total(step))})),
  ], stations.flatMap(({name, timeline}) => timeline.map(step => ({name, ...step}))));
}

function efficiency({twin, forecast, zone}) {
  const past = key => ({name}) => forecast.past?.metrics[`${name}.${key}`];
  const column = (label, key) => ({label, value: station => past(key)(station) === undefined ? '' : percent(past(key)(station))});
  const rows = twin.stations.filter(station => past('availability')(station) !== undefined);
  return rows.length === 0 ? null : [html('h3', {}, `Since ${dated(seconds(forecast.past.from), zone)}`), table('Effectiveness', [
    {label: 'Station', value: station => station.name},
    column('Not stopped', 'availability'), column('Share of full speed', 'performance'), column('Good parts', 'quality'), column('OEE', 'oee'),
    {label: 'OEE ahead', value: ({name}) => forecast.metrics[name + '.oee'] && likely(forecast.metrics[name + '.oee'], percent)},
  ], rows)];
}

export function showMachines(view) {
  const {twin, forecast, zone} = view;
  const stations = twin.stations.filter(station => station.timeline.length);
  const machines = Object.entries(forecast?.servers ?? {}).map(([name, machine]) => ({name, ...machine}));
  byId('machines-card').hidden = stations.length + machines.length === 0;
  showTimelines(stations, zone);
  refill(byId('efficiency'), forecast ? efficiency(view) : null);
  const time = (label, key) => ({label, value: machine => machine[key]?.q50 ?? Infinity, show: machine => machine[key] && likelyTime(machine[key])});
  byId('machines').hidden = machines.length === 0;
  showSortable(byId('machines'), 'Machines', [
    {label: 'Machine', value: machine => machine.name},
    {label: 'Now', value: machine => machine.state ?? '', show: ({state}) => state && html('span', {class: state === 'down' ? 'problem' : null}, state)},
    {label: 'Since', value: machine => machine.since ?? '', show: ({since}) => since && dated(seconds(since), zone)},
    time('Remaining life', 'remaining_life'),
    time('Next failure in', 'fails_after'),
  ], machines);
}
