import {linkTo} from './address.js';
import {byId, html, say} from './dom.js';
import {duration, number, percent} from './format.js';
import {showSortable} from './table.js';

/** Below this load, no station limits what the system does. */
const HIGH_LOAD = 0.85;

function troubleAt({name, waiting}, {twin, forecast}, load) {
  const mean = key => forecast?.metrics[`${name}.${key}`]?.mean;
  const alert = twin.alerts.find(({kind, message}) => kind === 'rule' && message.startsWith(`the chance of ${name}.`));
  const down = Object.entries(forecast?.servers ?? {}).some(([machine, {state}]) => state === 'down' && (machine + '.').startsWith(name + '.'));
  if (alert) return `alert: ${alert.name}`;
  if (down) return 'a machine is down';
  return load >= 0.95 && mean('mean_queue') > 1.5 * waiting + 2 && mean('arrivals') > 1.1 * mean('completed') ? 'the queue is growing' : null;
}

/** Each station with its expected `load` and `wait`, and any `trouble` in words. */
export const stationsOf = view => view.twin.stations.map(station => {
  const metric = key => view.forecast?.metrics[`${station.name}.${key}`].mean;
  const load = station.unlimited ? undefined : metric('utilization');
  return {...station, load, wait: metric('mean_wait'), arrivals: metric('arrivals') ?? 0, trouble: troubleAt(station, view, load)};
});

function bottleneck(stations, forecast) {
  const [first, second] = Object.entries(forecast.bottleneck ?? {}).sort((a, b) => b[1] - a[1]);
  if (first?.[1] >= 0.5) return `The bottleneck is ${first[0]}, with a chance of ${percent(first[1])}: it holds the others up for longest.`;
  if (second?.[1] > 0) return `No one station is the bottleneck: it moves between ${first[0]} and ${second[0]}.`;
  const [busiest] = stations.filter(station => !station.unlimited).sort((a, b) => b.load - a.load);
  if (!busiest) return 'There is no bottleneck, since no station has a limit on its servers.';
  if (busiest.load === 0) return 'There is no bottleneck, since no station with a limit on its servers expects work.';
  return busiest.load >= HIGH_LOAD
    ? `The bottleneck is ${busiest.name}: its servers will be busy ${percent(busiest.load)} of the time.`
    : `There is no bottleneck: the busiest station, ${busiest.name}, will be busy only ${percent(busiest.load)} of the time.`;
}

export function showStations(view) {
  const {twin, forecast, station, horizon} = view;
  const stations = stationsOf(view);
  say(byId('bottleneck'), !forecast ? 'Forecasting…' : stations.length ? bottleneck(stations, forecast) : null);
  const optional = (label, key, format) => ({label, value: row => row[key], show: row => row[key] === undefined ? '' : format(row[key])});
  showSortable(byId('stations'), 'Stations', [
    {label: 'Station', value: row => row.name, show: row => html('span', {},
      html('a', {href: linkTo({twin: twin.name, station: row.name, horizon}), 'aria-current': row.name === station ? 'true' : null}, row.name),
      row.trouble && html('span', {class: 'problem'}, ` ${row.trouble}`))},
    optional('Waiting', 'waiting', number),
    optional('In service', 'in_service', number),
    optional('Load', 'load', percent),
    optional('Wait', 'wait', duration),
  ], stations.sort((a, b) => Boolean(b.trouble) - Boolean(a.trouble) || (b.load ?? 0) - (a.load ?? 0) || b.in_service - a.in_service || b.arrivals - a.arrivals));
}
