import {showCharts} from './chart.js';
import {byId, html, refill} from './dom.js';
import {duration, interval, likely, number, percent, seconds} from './format.js';
import {table} from './table.js';

const MAX_OF_SOURCES = 6;

const WORDS = {
  service: 'mean service time',
  patience: 'mean time until one gives up',
  servers: 'servers on duty',
  arrivals: 'arrivals an hour',
  'breakdowns.up': 'mean time between failures',
  'breakdowns.repair': 'mean repair time',
  'breakdowns.wear': 'mean life',
  setup: 'mean set-up time',
  scrap: 'share scrapped',
};

const perHour = ({q05, q50, q95, truth, ...rest}) =>
  ({...rest, q05: 3600 / q95, q50: 3600 / q50, q95: 3600 / q05, truth: truth && 3600 / truth});

/** The posteriors of now, under the names that their past has. */
const present = inputs => inputs.flatMap(([name, input]) => [
  ...input.mean ? [{name, input, values: input.mean}] : [],
  ...Object.entries(input.values ?? {}).map(([label, values]) => ({name: `${name}: ${label}`, input, values, plain: true})),
]);

function chart({name, input, values, plain}, owner, {twin, forecast, zone}) {
  const key = name.slice(owner.length + 1);
  const rate = key === 'arrivals';
  const format = key === 'scrap' ? share => number(100 * share) + '%' : rate || plain || /^(servers|batch)$/.test(key) ? number : duration;
  const now = seconds(forecast.at);
  const earlier = (twin.history.posteriors[name] ?? []).filter(point => seconds(point.at) < now);
  const fresh = earlier.findLast(point => seconds(point.at) >= now - twin.history.step);
  const points = [...earlier, {...values, at: forecast.at, truth: fresh?.truth}]
    .map(point => rate ? perHour(point) : point)
    .map(point => ({...point, time: seconds(point.at), real: point.truth}));
  const given = input.observations === 0 && values.sd === 0;
  return {
    key: name, zone, format, points, given,
    title: WORDS[key] ? `${owner}: ${WORDS[key]}` : name,
    caption: given ? format(points.at(-1).q50) : `${likely(points.at(-1), format)} from ${number(input.observations)} seen`,
    realName: 'Truly',
    realColour: 'truth',
  };
}

const shares = ([name, input]) => [html('h3', {}, name.endsWith('.to') ? 'Where they go next' : name), table(name, [
  {label: name.endsWith('.to') ? 'To' : 'Case', value: ([target]) => target},
  {label: 'Share', value: ([, share]) => percent(share.q50)},
  {label: 'Nine times in ten', value: ([, share]) => interval(share, percent)},
], Object.entries(input.shares).filter(([, share]) => share.q95 >= 0.02).sort((a, b) => b[1].mean - a[1].mean))];

/** All those of the chosen station, then those of the first sources. */
export function showInputs(view) {
  const {twin, forecast, station, simulated} = view;
  const owners = [...twin.stations.map(each => each.name), ...twin.sources].sort((a, b) => b.length - a.length);
  const inputsOf = owner => Object.entries(forecast?.inputs ?? {}).filter(([name]) => (owners.find(each => name.startsWith(each + '.')) ?? '') === owner);
  const chartsOf = owner => present(inputsOf(owner)).map(each => chart(each, owner, view));
  const all = [...chartsOf(station), ...twin.sources.filter(source => source !== station).slice(0, MAX_OF_SOURCES).flatMap(chartsOf)];
  const given = all.filter(each => each.given).map(({title, caption}) => `${title} ${caption}`);
  byId('inputs-key').textContent = 'its best estimate over time, in a band that holds the truth nine times in ten'
    + (simulated ? '; the plant is simulated, and orange is the truth' : '');
  showCharts(byId('inputs'), all.filter(each => !each.given), forecast ? 'Nothing is learned here.' : 'There is no forecast yet.');
  refill(byId('routes'),
    inputsOf(station).filter(([, input]) => input.shares).flatMap(shares),
    given.length ? html('p', {class: 'faint'}, `Given by the model: ${given.join('; ')}.`) : null);
}
