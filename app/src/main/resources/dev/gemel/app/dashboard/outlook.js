import {showCharts} from './chart.js';
import {byId, html, part, refill, say} from './dom.js';
import {METRICS, dated, duration, interval, likely, metricsOf, percent, seconds, span, systemMetrics} from './format.js';
import {table} from './table.js';

/** The past is shown for this many horizons. */
const PAST = 3;

function fan(key, {twin: {history}, forecast, station, zone}) {
  const name = `${station}.${key}`;
  const {label, format} = METRICS[key];
  const now = seconds(forecast.at);
  const past = history.past.ends
    .map((end, i) => ({time: seconds(end), real: history.past.metrics[name]?.[i]}))
    .filter(({time, real}) => real !== undefined && time <= now && time >= now - PAST * forecast.horizon);
  const last = past.at(-1);
  if (last) Object.assign(last, {q05: last.real, q50: last.real, q95: last.real, joins: true});
  const ahead = forecast.bands.metrics[name].map((step, i) => ({...step, time: now + (i + 1) * forecast.bands.step}));
  return {
    key: name, zone, format,
    now: last && now,
    title: label,
    caption: `next ${span(forecast.horizon)}: ${likely(forecast.metrics[name], format)}`,
    points: [...past, ...ahead],
    realName: 'Came to',
    realColour: 'ink',
  };
}

function spread({twin, forecast, station}) {
  const rows = (station ? metricsOf(station, forecast) : systemMetrics(twin, forecast)).map(({name, label}) => {
    const {aleatory_variance: chance, epistemic_variance: doubt, model_error_variance: error = 0, epistemic_by_input: parts} = forecast.metrics[name];
    return {label, chance, doubt, error, total: chance + doubt + error, leading: Object.keys(parts).slice(0, 2).join(', ')};
  }).filter(row => row.total > 0);
  return rows.length === 0 ? html('p', {}, 'Nothing is in doubt here.') : table('Why it is unsure', [
    {label: 'Forecast', value: row => row.label},
    {label: 'Causes', value: row => html('div', {class: 'bar'}, ['chance', 'doubt', 'error'].map(kind => part(kind, row[kind] / row.total)))},
    {label: 'Lack of knowledge', value: row => percent(row.doubt / row.total)},
    {label: 'Mostly of', value: row => html('small', {}, row.leading)},
  ], rows);
}

const system = ({twin, forecast, zone}) => table('The whole system', [
  {label: `From ${dated(seconds(forecast.at), zone)}`, value: metric => metric.label},
  {label: 'Likely', value: ({name, format}) => format(forecast.metrics[name].q50)},
  {label: 'Nine times in ten', value: ({name, format}) => interval(forecast.metrics[name], format)},
], systemMetrics(twin, forecast).filter(({key}) => !key?.endsWith('time_in_system') || forecast.metrics['system.throughput'].q50 > 0));

export function showOutlook(view) {
  const {twin, forecast, station, forecastProblem} = view;
  say(byId('outlook-note'), forecastProblem && `No fresh forecast: ${forecastProblem}.`);
  refill(byId('system'), forecast ? system(view) : null);
  refill(byId('spread'), forecast ? spread(view) : null);
  if (!station) return;
  byId('station').textContent = station;
  byId('outlook-key').textContent = `for each ${span(twin.history.step)}: what happened, then what is likely, in a band that holds it nine times in ten`;
  const leaving = forecast?.metrics[station + '.abandoned'].mean ? 'abandoned' : 'completed';
  showCharts(byId('fans'), forecast ? ['mean_wait', 'mean_queue', 'arrivals', leaving].map(key => fan(key, view)) : [], 'There is no forecast yet.');
  const percentile = forecast?.metrics[station + '.p90_wait'];
  say(byId('percentile'), percentile?.q95 > 0
    ? `Nine in ten will wait at most ${likely(percentile, duration)}. The longest wait will be ${likely(forecast.metrics[station + '.longest_wait'], duration)}.` : null);
}
