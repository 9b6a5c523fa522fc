import {showCharts} from './chart.js';
import {byId, html, refill, row} from './dom.js';
import {METRICS, percent, seconds, span} from './format.js';

let chosen = 'mean_wait';

/** The band breaks off where nothing was scored for this many horizons. */
const GAP = 3;

const withGaps = (points, longest) => points.flatMap((point, i) =>
  i > 0 && point.time - points[i - 1].time > longest ? [{time: (points[i - 1].time + point.time) / 2}, point] : [point]);

export function showRecord(view) {
  const {history, station, zone} = view;
  const scored = Object.entries(METRICS)
    .map(([key, metric]) => ({key, ...metric, ...history.scores[`${station}.${key}`]}))
    .filter(metric => metric.forecasts?.length);
  const shown = scored.find(({key}) => key === chosen) ?? scored[0];
  const choose = key => () => {
    chosen = key;
    showRecord(view);
  };
  refill(byId('scores'), ...shown ? [row(['', 'scored', 'inside', 'CRPS'], 'th')] : [], ...scored.map(metric => row([
    html('button', {'aria-pressed': metric === shown, click: choose(metric.key)}, metric.label),
    String(metric.forecasts.length), percent(metric.coverage), metric.format(metric.crps)])));
  showCharts(byId('record'), !shown ? [] : [{
    key: shown.key, zone,
    format: shown.format,
    title: shown.label,
    caption: `over the ${span(history.horizon)} after each forecast`,
    points: withGaps(shown.forecasts.map(verdict => ({...verdict, time: seconds(verdict.at), real: verdict.actual})), GAP * history.horizon),
    realName: 'came to',
    realColour: 'ink',
    dots: true,
  }], history.scheduled
    ? `Nothing is scored yet. A forecast is made every ${span(history.step)}, and scored ${span(history.horizon)} later.`
    : 'The model schedules no forecasts, so none is scored.');
}
