import {call, pathOf} from './api.js';
import {byId, html, offer, row} from './dom.js';
import {clock, metricsOf, number, percent, seconds, span} from './format.js';

const OTHER = 'other';
let view;

/** Each change is a path in the model, its words, and a value to start from. */
function changes({twin, history, station}) {
  const learned = name => twin.inputs[name]?.observations > 0;
  return [
    [`stations.${station}.servers`, `servers at ${station} (8, or +2)`, '+1'],
    [`stations.${station}.down`, `servers down at ${station}`, '1'],
    ...learned(station + '.service') ? [[`stations.${station}.service.factor`, `service time at ${station}, as a factor`, '0.9']] : [],
    ...history.network.sources.filter(source => learned(source + '.arrivals'))
      .map(source => [`sources.${source}.arrivals.factor`, `arrivals of ${source}, as a factor`, '1.2']),
    [OTHER, 'anything else, as PATH=VALUE', `stations.${station}.queue_limit=10`],
  ];
}

function suggest() {
  byId('amount').value = changes(view).find(([path]) => path === byId('change').value)[2];
}

function table(forecast, {station, zone}) {
  const rows = metricsOf(station, forecast).map(({name, label, format}) => {
    const difference = forecast.differences?.[name];
    const amount = format === percent ? share => number(100 * share) + ' points' : format;
    const signed = value => (value > 0 ? '+' : value < 0 ? '−' : '') + amount(Math.abs(value));
    const changed = format(forecast.metrics[name].mean);
    return row(!difference ? [label, '', changed, '', ''] : [label, format(difference.base_mean), changed,
      `${signed(difference.mean)} ± ${amount(2 * difference.se)}`, `${signed(difference.q05)} to ${signed(difference.q95)}`]);
  });
  return [
    html('table', {}, row([station, 'as it is', 'changed', 'difference (± 2 standard errors)', 'in 90% of runs'], 'th'), rows),
    html('p', {class: 'faint'}, `Means over the ${span(forecast.horizon)} from ${clock(seconds(forecast.at), zone)}, `
      + `in ${forecast.replications} pairs of runs that share their random numbers.`),
  ];
}

async function compare(event) {
  event.preventDefault();
  const asked = view;
  const button = event.target.querySelector('button');
  const [path, value, from] = ['change', 'amount', 'from'].map(id => byId(id).value.trim());
  const timed = from && from !== 'now' ? `${value}@${from}` : value;
  button.disabled = true;
  const answer = await call(pathOf(asked.name) + '/forecast', {horizon: asked.horizon, wait: false, set: path === OTHER ? [timed] : {[path]: timed}})
    .then(forecast => table(forecast, asked), error => [html('p', {class: 'problem'}, error.message)]);
  if (view.name === asked.name) byId('comparison').replaceChildren(...answer);
  button.disabled = false;
}

export function showWhatIf(latest) {
  const moved = view?.name !== latest.name || view?.station !== latest.station;
  view = latest;
  offer(byId('change'), changes(view).map(([path, words]) => [path, words]));
  if (moved) {
    suggest();
    byId('comparison').replaceChildren();
  }
}

byId('change').addEventListener('change', suggest);
byId('whatif').addEventListener('submit', compare);
