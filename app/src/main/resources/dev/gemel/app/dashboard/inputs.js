import {showCharts} from './chart.js';
import {byId} from './dom.js';
import {duration, interval, number, percent, seconds} from './format.js';

const MOST_CHARTS = 24;

const perHour = ({q05, q50, q95, truth, ...rest}) =>
  ({...rest, q05: 3600 / q95, q50: 3600 / q50, q95: 3600 / q05, truth: truth && 3600 / truth});

/** The posteriors of today, under the names that their past has. */
const present = inputs => Object.entries(inputs).flatMap(([name, input]) => [
  ...input.mean ? [{name, input, values: input.mean}] : [],
  ...Object.entries(input.shares ?? {}).map(([target, values]) => ({name: `${name}.${target}`, input, values, share: true})),
  ...Object.entries(input.values ?? {}).map(([label, values]) => ({name: `${name}: ${label}`, input, values, plain: true})),
]);

function chart({name, input, values, share, plain}, {twin, history, zone}) {
  const rate = history.network.sources.some(source => name === source + '.arrivals');
  const count = plain || /\.(servers|batch)$/.test(name);
  const format = share ? percent : rate || count ? number : duration;
  const earlier = (history.posteriors[name] ?? []).filter(point => seconds(point.at) < seconds(twin.time));
  const fresh = earlier.findLast(point => seconds(point.at) >= seconds(twin.time) - history.step);
  const points = [...earlier, {...values, at: twin.time, truth: fresh?.truth}]
    .map(point => rate ? perHour(point) : point)
    .map(point => ({...point, time: seconds(point.at), real: point.truth}));
  const last = points.at(-1);
  return {
    key: name, zone, format, points,
    title: name + (share ? ', share' : rate ? ', an hour' : count ? '' : ', mean'),
    caption: `${format(last.q50)} (${interval(last, format)}) from ${number(input.observations)} seen`,
    realName: 'truly',
    realColour: 'truth',
  };
}

/** The sources whose entities can reach a station. */
function feeders({links}, station) {
  const upstream = new Set([station]);
  for (const name of upstream) links.filter(link => link.to === name && link.station).forEach(link => upstream.add(link.station));
  return links.filter(link => upstream.has(link.to)).flatMap(link => link.source ?? []);
}

/** Those of the chosen station, and of the sources that feed it. */
export function showInputs(view) {
  const {twin, history, station} = view;
  const owners = [...feeders(history.network, station), station];
  const learned = present(twin.inputs).filter(({name, input, values}) =>
    (input.observations > 0 || values.sd > 0) && owners.some(owner => name.startsWith(owner + '.')));
  byId('inputs-key').textContent = `median and 90% band of each posterior, for ${station} and its sources`
    + (history.simulated ? '; the plant is simulated, and orange is the truth' : '')
    + (learned.length > MOST_CHARTS ? `; the first ${MOST_CHARTS} of ${learned.length}` : '');
  showCharts(byId('inputs'), learned.slice(0, MOST_CHARTS).map(each => chart(each, view)), 'The model gives every input of this station, so nothing is learned.');
}
