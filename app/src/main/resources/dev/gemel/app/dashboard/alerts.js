import {byId, html, refill} from './dom.js';
import {dated, inZone, seconds} from './format.js';

/** Those that are firing, as they stand now, then the latest that have cleared. */
export function showAlerts({twin, zone}) {
  const item = (alert, state) => html('li', {class: `${state} ${alert.kind}`},
    html('b', {}, `${state === 'firing' ? 'Since ' : ''}${dated(seconds(alert.at), zone)} `),
    inZone(alert.kind === 'rule' ? `${alert.name}: ${alert.message}` : alert.message, zone),
    state === 'firing' ? null : ' (over)');
  const past = twin.history.alerts.filter(alert => alert.state === 'firing'
    && !twin.alerts.some(({kind, name, at}) => kind === alert.kind && name === alert.name && at === alert.at));
  refill(byId('alerts'),
    twin.alerts.length ? twin.alerts.map(alert => item(alert, 'firing')).reverse() : html('li', {}, 'This twin has no alert.'),
    past.reverse().map(alert => item(alert, 'over')));
}
