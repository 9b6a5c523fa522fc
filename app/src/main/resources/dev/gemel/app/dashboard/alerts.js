import {byId, html, say} from './dom.js';
import {clock, seconds} from './format.js';

/** Those that are firing, then the latest that have cleared. */
export function showAlerts({twin, history, zone}) {
  const item = (alert, state) => html('li', {class: state},
    html('b', {}, clock(seconds(alert.at), zone) + ' '),
    alert.kind === 'rule' ? `${alert.name}: ${alert.message}` : alert.message,
    state === 'firing' ? null : ' (over)');
  const past = history.alerts.filter(alert => alert.state === 'firing'
    && !twin.alerts.some(({kind, name, at}) => kind === alert.kind && name === alert.name && at === alert.at));
  byId('alerts').replaceChildren(
    ...twin.alerts.length ? twin.alerts.map(alert => item(alert, 'firing')).reverse() : [html('li', {}, 'Nothing is firing.')],
    ...past.reverse().map(alert => item(alert, 'over')));
}

/** What the twin had to mend or reject. */
export function showRemarks(twin) {
  const remarks = twin ? [...twin.time ? twin.warnings : [], ...twin.rejections.map(reason => 'rejected: ' + reason)] : [];
  byId('remarks').hidden = remarks.length === 0;
  say(byId('remarks').querySelector('summary'), `Remarks on the stream (${remarks.length})`);
  byId('remarks').querySelector('ul').replaceChildren(...remarks.map(remark => html('li', {}, remark)));
}
