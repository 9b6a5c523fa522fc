import {showCharts} from './chart.js';
import {byId, html, refill, say} from './dom.js';
import {METRICS, percent, seconds, span} from './format.js';
import {table} from './table.js';

/** The band breaks off where nothing was scored for this many horizons. */
const GAP = 3;

/** A verdict needs so many windows that do not overlap. */
const MIN_WINDOWS = 10;

let chosen = 'mean_wait';
let view;

const withGaps = (points, longest) => points.flatMap((point, i) =>
  i > 0 && point.time - points[i - 1].time > longest ? [{time: (points[i - 1].time + point.time) / 2}, point] : [point]);

/** A coverage counts as too low if it is over two standard errors below 90%. */
function verdict(scored, {twin: {history}, station}) {
  if (!history.scheduled) return 'Its forecasts are not checked, since the model schedules none.';
  const windows = metric => metric.forecasts.length * history.step / history.horizon;
  const judged = scored.filter(metric => windows(metric) >= MIN_WINDOWS);
  if (judged.length === 0) return `It is too early to say whether forecasts at ${station} can be trusted.`;
  const failing = judged.filter(metric => metric.coverage < 0.9 - 2 * Math.sqrt(0.09 / windows(metric)));
  return failing.length
    ? `Do not trust the ranges at ${station} for: ${failing.map(metric => `${metric.label.toLowerCase()} (held ${percent(metric.coverage)})`).join(', ')}.`
    : `Forecasts of ${span(history.horizon)} at ${station} have earned trust: their ranges held ${percent(judged.reduce((sum, metric) => sum + metric.coverage, 0) / judged.length)} of the outcomes, and aim at 90%.`;
}

export function showRecord(latest = view) {
  view = latest;
  const {twin: {history}, station, zone} = view;
  const scored = Object.entries(METRICS)
    .map(([key, metric]) => ({key, ...metric, ...history.scores[`${station}.${key}`]}))
    .filter(metric => metric.forecasts?.length);
  const shown = scored.find(({key}) => key === chosen) ?? scored[0];
  const choose = key => () => {
    chosen = key;
    showRecord();
  };
  say(byId('trust'), station ? verdict(scored, view) : null);
  refill(byId('scores'), !shown ? null : table('Scores', [
    {label: 'Forecast', value: metric => html('button', {type: 'button', 'aria-pressed': metric === shown, click: choose(metric.key)}, metric.label)},
    {label: 'Checked', value: metric => String(metric.forecasts.length)},
    {label: 'Inside the range', value: metric => percent(metric.coverage)},
    {label: 'Error', value: metric => metric.format(metric.crps)},
  ], scored));
  showCharts(byId('record'), !shown ? [] : [{
    key: shown.key, zone,
    format: shown.format,
    title: `${shown.label}, forecast and outcome`,
    caption: `over the ${span(history.horizon)} after each forecast`,
    points: withGaps(shown.forecasts.map(each => ({...each, time: seconds(each.at), real: each.actual})), GAP * history.horizon),
    realName: 'Came to',
    realColour: 'ink',
    dots: true,
  }], history.scheduled
    ? `Nothing is checked yet. A forecast is made every ${span(history.step)}, and checked ${span(history.horizon)} later.`
    : 'The model schedules no forecasts, so none is checked.');
}
