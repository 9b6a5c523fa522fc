import {showCharts} from './chart.js';
import {byId, html, row, say} from './dom.js';
import {METRICS, interval, metricsOf, percent, seconds, span} from './format.js';

/** The past is shown for this many horizons. */
const PAST = 3;

function fan(key, {history, forecast, station, zone}) {
  const name = `${station}.${key}`;
  const {label, format} = METRICS[key];
  const now = seconds(forecast.at);
  const past = history.past.ends
    .map((end, i) => ({time: seconds(end), real: history.past.metrics[name]?.[i]}))
    .filter(({time, real}) => real !== undefined && time <= now && time >= now - PAST * forecast.horizon);
  const last = past.at(-1);
  if (last) Object.assign(last, {q05: last.real, q50: last.real, q95: last.real, joins: true});
  const ahead = forecast.bands.metrics[name].map((step, i) => ({...step, time: now + (i + 1) * forecast.bands.step}));
  const whole = forecast.metrics[name];
  return {
    key: name, zone, format,
    now: last && now,
    title: label,
    caption: `next ${span(forecast.horizon)}: ${format(whole.q50)} (${interval(whole, format)})`,
    points: [...past, ...ahead],
    realName: 'came to',
    realColour: 'ink',
  };
}

function bar(doubt) {
  const parts = [['chance', 1 - doubt], ['doubt', doubt]].map(([kind, share]) => {
    const part = html('span', {class: kind});
    part.style.flexGrow = share;
    return part;
  });
  return html('div', {class: 'bar'}, parts);
}

function spread({forecast, station}) {
  const rows = metricsOf(station, forecast).flatMap(({name, label}) => {
    const {aleatory_variance: chance, epistemic_variance: doubt, epistemic_by_input: parts} = forecast.metrics[name];
    const share = doubt / (chance + doubt);
    const leading = Object.entries(parts).slice(0, 2).map(([input, part]) => `${input} ${percent(part / doubt)}`);
    return chance + doubt > 0 ? [row([label, bar(share), percent(share), leading.join(', ')])] : [];
  });
  return rows.length ? [row(['', 'share of the variance', 'lack', 'mostly of'], 'th'), ...rows] : [row(['Nothing is in doubt here.'])];
}

export function showOutlook(view) {
  const {forecast, station, history, forecastProblem} = view;
  byId('station').textContent = station;
  byId('outlook-key').textContent = `for each ${span(history.step)}: the past, then the median and the 90% band`;
  say(byId('outlook-note'), forecastProblem && `No fresh forecast: ${forecastProblem}.`);
  const leaving = forecast?.metrics[station + '.abandoned'].mean ? 'abandoned' : 'completed';
  showCharts(byId('fans'), forecast ? ['mean_wait', 'mean_queue', 'arrivals', leaving].map(key => fan(key, view)) : [], 'There is no forecast yet.');
  byId('spread').replaceChildren(...forecast ? spread(view) : []);
}
