import {complete, go, linkTo, readAddress} from './address.js';
import {showAlerts} from './alerts.js';
import {call, hasToken, pathOf, rememberToken, viewOf} from './api.js';
import {showDemo} from './demo.js';
import {byId, offer, say} from './dom.js';
import {showFeed} from './feed.js';
import {clock, counted, duration, number, seconds, span, zoneOf} from './format.js';
import {needsAttention} from './health.js';
import {showInputs} from './inputs.js';
import {showMachines} from './machines.js';
import {showNetwork} from './network.js';
import {showOrders, showRules} from './orders.js';
import {showOutlook} from './outlook.js';
import {showOverview} from './overview.js';
import {showRecord} from './record.js';
import {showRoster} from './roster.js';
import {showStaffing} from './staffing.js';
import {showStations} from './stations.js';
import {Throttled} from './throttle.js';
import {showWhatIf} from './whatif.js';

const PAUSE_MS = 2000;
const HORIZON_STEPS = [4, 8, 16, 32, 96];

/** With more records than this to read, the server's time is scarce. */
const BACKLOG = 2000;

/** How many times as long as a request took the page then leaves the server alone. */
const REST = {usually: 3, inBacklog: 40};

/** With more stations than this, only the chosen one's percentile is measured. */
const FEW_STATIONS = 40;

let overview = null;

/** The twin that is on show, and the choices made. Null on the overview. */
let chosen = null;
let round = 0;
let timer;

const forecast = new Throttled(showTwin);
const network = new Throttled(showTwin);

function showStatus(status, notice) {
  byId('status').className = 'pill ' + status;
  say(byId('status'), status);
  say(byId('notice'), notice);
  byId('login').hidden = status !== 'locked';
  byId('progress').hidden = status !== 'reading';
  byId('panels').classList.toggle('outdated', status === 'offline');
}

function showCondition(twins) {
  const [twin] = twins;
  const backlog = Math.max(0, ...twins.map(each => each.backlog));
  const outage = overview.warnings.filter(warning => !warning.includes('has yet to read'));
  if (outage.length) {
    showStatus('behind', `What you see may be out of date: ${outage.join('; ')}.`);
  } else if (backlog > BACKLOG || (backlog > 0 && !twin.time)) {
    const read = overview.twins.filter(each => each.topic === twin.topic).reduce((sum, {events}) => sum + events.accepted + events.rejected + events.duplicate, 0);
    byId('progress').value = read / (read + backlog);
    showStatus('reading', `Reading the feed: ${number(read)} events so far. What you see is not yet up to date.`);
  } else if (overview.demo?.stopped) {
    showStatus('stopped', 'The simulated plant has stopped. You can go on asking about how it was left.');
  } else if (overview.demo?.paused) {
    showStatus('paused');
  } else if (!twin) {
    showStatus(overview.ready ? 'waiting' : 'starting', overview.ready ? 'There is no twin yet. Each site gets one with its first event.' : 'Gemel is loading its twins.');
  } else if (chosen && !twin.time) {
    showStatus('waiting', overview.twins.some(each => each.name.startsWith(twin.name + '@'))
      ? 'This is no site. It only counts the records that name none.'
      : `This twin has accepted no event yet. Send some to its topic ${twin.topic}, as with gemel replay, or post them to /${pathOf(twin.name)}/events.`);
  } else if (chosen && twin.stale) {
    showStatus('stale', `No event has been accepted for ${duration(twin.silence)}. What you see is how things stood then; check the feed.`);
  } else {
    showStatus('live');
  }
}

function showTwin() {
  const view = chosen && {
    ...chosen,
    forecast: forecast.answer, forecastProblem: forecast.problem,
    network: network.answer, networkProblem: network.problem,
    simulated: Boolean(overview.demo),
  };
  const time = view?.twin.time;
  byId('panels').hidden = !time;
  say(byId('clock'), time && `${clock(seconds(time), view.zone, {weekday: 'short', day: 'numeric', month: 'short', year: 'numeric'})} ${view.zone}`);
  showFeed(view);
  if (!time) return;
  ['network-card', 'stations-card', 'fans-card', 'plans-card', 'record-card'].forEach(id => byId(id).hidden = !view.station);
  [showAlerts, showStations, showNetwork, showOutlook, showMachines, showOrders, showRules, showWhatIf, showStaffing, showRoster, showInputs, showRecord]
    .forEach(show => show(view));
}

function showPage() {
  const name = chosen?.twin.name;
  const others = overview.twins.filter(twin => twin.name !== name && needsAttention(twin)).length;
  const alerts = chosen ? chosen.twin.alerts.length : others;
  document.title = `${alerts ? `(${alerts}) ` : ''}${name ?? 'All twins'} · Gemel`;
  offer(byId('twin'), [['', 'All twins'], ...overview.twins.map(twin => [twin.name, twin.name])]);
  byId('twin').value = name ?? '';
  byId('twin').hidden = false;
  say(byId('elsewhere'), chosen && others ? `${counted(others, 'other twin')} need${others === 1 ? 's' : ''} attention` : null);
  showDemo(overview.demo);
  showCondition(chosen ? [chosen.twin] : overview.twins);
  byId('overview').hidden = Boolean(chosen) || overview.twins.length === 0;
  if (!chosen) showOverview(overview.twins);
  showTwin();
}

/** The twin that the address names, with what the address leaves open filled in. */
async function choose(address, listed) {
  const read = station => call(`${viewOf(address.twin)}?${new URLSearchParams({station})}`);
  const hoped = address.station ?? listed?.outlook?.busiest ?? '';
  let twin = await read(hoped);
  const station = (twin.stations.find(({name}) => name === hoped) ?? twin.stations[0])?.name ?? '';
  if (station !== hoped) twin = await read(station);
  const {step, horizon: scheduled} = twin.history;
  const horizons = [...new Set([scheduled, ...HORIZON_STEPS.map(steps => steps * step)])].sort((a, b) => a - b);
  const horizon = horizons.includes(address.horizon) ? address.horizon : scheduled;
  const replications = Math.max(20, Math.min(400, Math.floor(1e6 / (1 + twin.stations.length) / (1 + horizon / step))));
  return {twin, station, horizon, horizons, replications, zone: zoneOf(twin.zone)};
}

function askAbout({twin, station, horizon, replications}, rest) {
  const measured = twin.stations.length > FEW_STATIONS ? [station] : twin.stations.map(({name}) => name);
  const detail = station ? {bands: twin.history.step, metric: ['system.p90_time_in_system', ...measured.map(name => name + '.p90_wait')]} : {};
  const body = {horizon, replications, compact: true, wait: false, ...detail};
  forecast.ask(JSON.stringify([twin.name, twin.revision, body]), twin.events.accepted, rest, () => call(pathOf(twin.name) + '/forecast', body));
  // The drawing is renewed only as the data grow by a part, so that it keeps still.
  network.ask(twin.name + twin.revision, Math.floor(4 * Math.log(twin.events.accepted)), rest, () => call(viewOf(twin.name) + '/network'));
}

function showFailure(error) {
  if ([401, 403, 404].includes(error.status)) {
    chosen = null;
    byId('overview').hidden = true;
    showTwin();
  }
  if (error.status === 401) showStatus('locked', hasToken() ? 'That is not the token.' : null);
  else if (error.status === 403) showStatus('locked', `${error.message}.`);
  else if (error.status === 404) showStatus('unknown', `${error.message}.`);
  else if (error.status === 503) showStatus('starting', `${error.message}.`);
  else showStatus('offline', `${error.message}. ${chosen?.twin.time ? 'What you see is the last that was known. ' : ''}Trying again.`);
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++round;
  const began = performance.now();
  let rest = 0;
  try {
    const all = await call('view/overview');
    const address = readAddress();
    address.twin ??= all.twins.length === 1 && !address.overview ? all.twins[0].name : null;
    const next = address.twin && await choose(address, all.twins.find(({name}) => name === address.twin));
    if (mine !== round) return;
    [overview, chosen] = [all, next];
    rest = all.twins.some(twin => twin.backlog > BACKLOG) ? REST.inBacklog : REST.usually;
    if (chosen) {
      complete({...chosen, twin: chosen.twin.name});
      offer(byId('horizon'), chosen.horizons.map(each => [String(each), 'next ' + span(each)]));
      byId('horizon').value = String(chosen.horizon);
      if (chosen.twin.time) askAbout(chosen, rest);
    }
    showPage();
  } catch (error) {
    if (mine !== round) return;
    if (error.status === undefined) throw error;
    showFailure(error);
  } finally {
    if (mine === round) timer = setTimeout(() => document.hidden || refresh(), Math.min(5 * PAUSE_MS, Math.max(PAUSE_MS, rest * (performance.now() - began))));
  }
}

byId('twin').addEventListener('change', ({target}) => location.assign(target.value ? linkTo({twin: target.value}) : '#overview'));
byId('horizon').addEventListener('change', ({target}) => go({horizon: target.value}));
byId('login').addEventListener('submit', event => {
  event.preventDefault();
  rememberToken(byId('token').value);
  refresh();
});
window.addEventListener('hashchange', refresh);
document.addEventListener('visibilitychange', () => document.hidden || refresh());
refresh();
