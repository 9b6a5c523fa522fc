import {showAlerts, showRemarks} from './alerts.js';
import {call, hasToken, pathOf, rememberToken} from './api.js';
import {byId, offer, say} from './dom.js';
import {clock, duration, number, seconds, span, zoneOf} from './format.js';
import {showInputs} from './inputs.js';
import {busiest, showNetwork} from './network.js';
import {showOutlook} from './outlook.js';
import {showRecord} from './record.js';
import {showStaffing} from './staffing.js';
import {showWhatIf} from './whatif.js';

const PAUSE_MS = 2000;
const HORIZON_STEPS = [4, 8, 16, 32];

/** What is on show: a twin, its history, a forecast, and the choices made. */
let view = null;
let round = 0;
let timer;

function showStatus(status, notice) {
  byId('status').className = 'pill ' + status;
  say(byId('status'), status);
  say(byId('notice'), notice);
  byId('login').hidden = status !== 'locked';
  byId('panels').hidden = !view?.twin.time;
  byId('panels').classList.toggle('outdated', status === 'offline');
  say(byId('clock'), view?.twin.time
    && `${clock(seconds(view.twin.time), view.zone, {weekday: 'short', day: 'numeric', month: 'short', year: 'numeric'})} ${view.zone}`);
  say(byId('counts'), view && Object.entries(view.twin.events).map(([fate, count]) => `${number(count)} ${fate}`).join(' · '));
  showRemarks(view?.twin);
}

function showTwin() {
  const {twin, name, names} = view;
  document.title = `${twin.alerts.length ? `(${twin.alerts.length}) ` : ''}${name} · Gemel`;
  if (twin.behind) showStatus('behind', `What you see may be out of date: ${twin.behind}.`);
  else if (!twin.time && names.some(each => each.startsWith(name + '@'))) showStatus('waiting', 'This is no site. It only counts the records that name none; choose a site above.');
  else if (!twin.time) showStatus('waiting', `This twin has accepted no event yet. Send some to its topic ${twin.topic}, as with gemel replay, or post them to /${pathOf(name)}/events.`);
  else if (twin.stale) showStatus('stale', `No event has been accepted for ${duration(twin.silence)}. What you see is how things stood then; check the feed${twin.events.rejected ? ', and the rejections below' : ''}.`);
  else showStatus('live');
  if (!twin.time) return;
  showNetwork(view, station => {
    view = {...view, station};
    showTwin();
  });
  [showAlerts, showOutlook, showInputs, showRecord, showWhatIf, showStaffing].forEach(show => show(view));
}

/** The last forecast serves until an event comes. If a new one fails, the rest is still shown. */
async function forecastOf(name, twin, history, horizon, before) {
  const basis = `${twin.events.accepted} ${horizon}`;
  if (!twin.time || before?.basis === basis) return {basis, forecast: before?.forecast};
  return call(pathOf(name) + '/forecast', {horizon, bands: history.step, replications: 400, wait: false}).then(
    forecast => ({basis, forecast}),
    error => ({forecast: before?.forecast, forecastProblem: error.message}));
}

async function load() {
  const {twins} = await call('api/twins');
  const linked = new URLSearchParams(location.hash.slice(1)).get('twin');
  const names = linked && !twins.includes(linked) ? [linked, ...twins] : twins;
  offer(byId('twin'), names.map(name => [name, name]));
  byId('twin').hidden = names.length === 0;
  const name = linked ?? (names.includes(view?.name) ? view.name : names.find(each => each.includes('@')) ?? names[0]);
  if (name === undefined) return null;
  byId('twin').value = name;
  const read = () => Promise.all([call(pathOf(name)), call(pathOf(name) + '/history')]);
  let [twin, history] = await read();
  offer(byId('horizon'), HORIZON_STEPS.map(steps => [String(steps * history.step), 'next ' + span(steps * history.step)]), String(8 * history.step));
  const horizon = Number(byId('horizon').value);
  const same = () => view?.name === name && JSON.stringify(view.history.network) === JSON.stringify(history.network) ? view : null;
  const outlook = await forecastOf(name, twin, history, horizon, same());
  // In a backlog the twin has moved on meanwhile, and the past would end short of the forecast.
  if (outlook.forecast && seconds(outlook.forecast.at) > seconds(twin.time) + history.step) [twin, history] = await read();
  const {stations} = history.network;
  const station = (same()?.twin.time && view.station) || (busiest(stations, outlook.forecast) ?? stations[0]);
  return {name, names, twin, history, horizon, station, zone: zoneOf(history.zone), ...outlook};
}

function showFailure(error) {
  if (error.status === 401) {
    view = null;
    showStatus('locked', hasToken() ? 'That is not the token.' : null);
  } else if (error.status === 404) {
    view = null;
    showStatus('unknown', `${error.message}.`);
  } else {
    showStatus('offline', `${error.message}. ${view?.twin.time ? 'What you see is the last that was known. ' : ''}Trying again.`);
  }
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++round;
  try {
    const loaded = await load();
    if (mine !== round) return;
    view = loaded;
    if (view) showTwin();
    else showStatus('waiting', 'There is no twin yet. Each site gets one with its first event.');
  } catch (error) {
    if (mine !== round) return;
    showFailure(error);
  }
  timer = setTimeout(() => document.hidden || refresh(), PAUSE_MS);
}

byId('twin').addEventListener('change', event => location.hash = new URLSearchParams({twin: event.target.value}));
byId('horizon').addEventListener('change', refresh);
byId('login').addEventListener('submit', event => {
  event.preventDefault();
  rememberToken(byId('token').value);
  refresh();
});
window.addEventListener('hashchange', () => {
  view = null;
  showStatus('connecting');
  refresh();
});
document.addEventListener('visibilitychange', () => document.hidden || refresh());
refresh();
