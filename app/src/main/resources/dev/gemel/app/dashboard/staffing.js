import {call, pathOf} from './api.js';
import {byId, html} from './dom.js';
import {warningList} from './feed.js';
import {answering, blame, read} from './form.js';
import {dated, duration, number, percent, seconds, span} from './format.js';
import {parseDuration, parseShare} from './parse.js';
import {downloadButton, table} from './table.js';

const MAX_PERIODS = 100;

let view;

export function positiveDuration(id) {
  const value = read(byId(id), parseDuration);
  if (value === 0) throw blame(byId(id), 'write a time above 0, like 1h');
  return value;
}

/** The target of the form: its part of a request, and its `words`. */
export function readTarget(station) {
  const share = read(byId('share'), parseShare);
  const within = read(byId('within'), parseDuration);
  const confidence = read(byId('confidence'), parseShare);
  if (confidence < 0.5 || confidence > 0.99) throw blame(byId('confidence'), 'write a chance from 50% to 99%');
  return {
    request: {target: `${station}.service_level>=${share}`, set: [`stations.${station}.service_level=${within}s`], confidence, wait: false},
    words: `serve ${percent(share)} within ${duration(within)} at ${station}, with a chance of ${percent(confidence)}`,
  };
}

function describe(optimum, words, zone) {
  const plans = Object.entries(optimum.plan);
  const from = i => seconds(optimum.at) + i * optimum.period;
  const columns = [
    {label: 'From', value: i => new Date(1000 * from(i)).toISOString(), show: i => dated(from(i), zone)},
    ...plans.map(([path, counts]) => ({label: path.match(/\.teams\.(.*)\.servers$/)?.[1] ?? 'Servers', value: i => counts[i]})),
    ...Object.values(optimum.today?.plan ?? {}).map(means => ({label: 'As things are', value: i => means[i], show: i => number(means[i])})),
  ];
  const periods = [...plans[0][1].keys()];
  return [
    html('p', {}, `To ${words}, over the next ${span(optimum.horizon)}:`),
    html('p', {class: optimum.met ? 'lead' : 'lead problem'},
      optimum.met ? `This is the cheapest plan found, at ${number(optimum.cost)} server hours.` : 'No plan was found that meets this target. This one comes nearest.',
      ` It met the target in ${percent(optimum.chance.estimate)} of ${number(optimum.replications)} simulated futures`,
      optimum.today ? `, against ${percent(optimum.today.chance)} as things are.` : '.'),
    table('The plan', columns, periods),
    warningList(optimum.warnings, zone),
    downloadButton(() => ['Plan', columns, periods]),
  ];
}

async function search() {
  const {twin, station, zone} = view;
  const {request, words} = readTarget(station);
  const [horizon, period] = ['window', 'period'].map(positiveDuration);
  if (horizon / period > MAX_PERIODS) throw blame(byId('period'), `that makes over ${MAX_PERIODS} periods; write a longer time`);
  return describe(await call(pathOf(twin.name) + '/optimize', {...request, horizon, period}), words, zone);
}

const clear = answering(byId('staffing'), byId('plan'), search);

export function showStaffing(latest) {
  if (view?.twin.name !== latest.twin.name || view.station !== latest.station) clear();
  view = latest;
  byId('planned').textContent = view.station;
}
