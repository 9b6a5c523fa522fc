import {call, pathOf} from './api.js';
import {byId, html, row} from './dom.js';
import {clock, number, percent, seconds} from './format.js';

let view;

function describe(optimum, {station, zone}) {
  const [counts] = Object.values(optimum.plan);
  const starts = counts.map((_, i) => clock(seconds(optimum.at) + i * optimum.period, zone, {}));
  return [
    html('p', optimum.met ? {} : {class: 'problem'}, optimum.met
      ? `This is the cheapest plan found, at ${number(optimum.cost)} server hours.`
      : 'No plan was found that meets this target. This one comes nearest.'),
    html('div', {class: 'scroll'}, html('table', {}, row(['from', ...starts], 'th'), row([`servers at ${station}`, ...counts.map(String)]))),
    html('p', {class: 'faint'}, `It met the target in ${percent(optimum.chance.estimate)} of ${number(optimum.replications)} fresh runs.`,
      optimum.warnings.filter(warning => warning.startsWith('the search')).map(warning => ` But ${warning}.`)),
  ];
}

async function search(event) {
  event.preventDefault();
  const asked = view;
  const button = event.target.querySelector('button');
  const [share, within, confidence, horizon, period] = ['share', 'within', 'confidence', 'window', 'period'].map(id => byId(id).value.trim());
  button.disabled = true;
  byId('plan').replaceChildren(html('p', {class: 'faint'}, 'Searching…'));
  const answer = await call(pathOf(asked.name) + '/optimize', {
    target: `${asked.station}.service_level>=${share / 100}`,
    set: {[`stations.${asked.station}.service_level`]: within},
    confidence: confidence / 100, horizon, period, wait: false,
  }).then(optimum => describe(optimum, asked), error => [html('p', {class: 'problem'}, error.message)]);
  if (view.name === asked.name) byId('plan').replaceChildren(...answer);
  button.disabled = false;
}

export function showStaffing(latest) {
  if (view?.name !== latest.name || view?.station !== latest.station) byId('plan').replaceChildren();
  view = latest;
}

byId('staffing').addEventListener('submit', search);
