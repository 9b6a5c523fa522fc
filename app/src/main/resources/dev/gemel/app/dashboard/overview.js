import {linkTo} from './address.js';
import {byId, html, say} from './dom.js';
import {METRICS, counted, dated, formatOf, likely, percent, span, zoneOf} from './format.js';
import {healthOf, needsAttention, timeOf} from './health.js';
import {showSortable} from './table.js';

let latest = [];

function forecast({outlook, horizon}) {
  if (!outlook?.metric) return '';
  const wait = outlook.metric.match(/^(.*)\.mean_wait$/);
  const what = wait ? `${METRICS.mean_wait.label} at ${wait[1]}` : outlook.metric;
  return `${what}, next ${span(horizon)}: ${likely(outlook, formatOf(outlook.metric))}`;
}

const COLUMNS = [
  {label: 'Twin', value: twin => twin.name, show: twin => html('a', {href: linkTo({twin: twin.name})}, twin.name)},
  {label: 'Condition', value: twin => healthOf(twin).rank, show: twin => html('span', {class: healthOf(twin).tone}, healthOf(twin).words)},
  {label: 'Latest event', value: timeOf, show: twin => twin.time && dated(timeOf(twin), zoneOf(twin.zone))},
  {label: 'Load', value: twin => twin.outlook?.load, show: ({outlook}) => outlook?.busiest && `${percent(outlook.load)} at ${outlook.busiest}`},
  {label: 'Forecast', value: twin => twin.outlook?.q50, show: forecast},
];

export function showOverview(twins = latest) {
  latest = twins;
  const troubled = twins.filter(needsAttention).length;
  const wanted = byId('filter').value.trim().toLowerCase();
  say(byId('summary'), troubled ? `${troubled} of ${counted(twins.length, 'twin')} need${troubled === 1 ? 's' : ''} attention.` : `None of ${counted(twins.length, 'twin')} needs attention.`);
  showSortable(byId('twins'), 'Twins', COLUMNS, twins
    .filter(twin => twin.name.toLowerCase().includes(wanted))
    .sort((a, b) => healthOf(b).rank - healthOf(a).rank || (b.outlook?.load ?? 0) - (a.outlook?.load ?? 0)));
}

byId('filter').addEventListener('input', () => showOverview());
