import {byId, html, refill, say} from './dom.js';
import {duration, inZone, number, percent} from './format.js';
import {mostlyRejected} from './health.js';

export const warningList = (texts, zone) => texts.length ? html('ul', {class: 'warnings'}, texts.map(text => html('li', {}, inZone(text, zone)))) : null;

/** What became of the events, and all that the twin has to say of them. `view` may be null. */
export function showFeed(view) {
  byId('feed-card').hidden = !view;
  byId('rejected').hidden = !view;
  if (!view) return;
  const {twin, forecast, zone} = view;
  const {accepted, rejected, duplicate} = twin.events;
  say(byId('rejected'), mostlyRejected(twin) ? `${percent(rejected / (accepted + rejected))} of this twin's events were rejected, `
    + `so it does not show the real system. The latest reason: ${inZone(twin.rejections.at(-1), zone)}` : null);
  say(byId('counts'), [
    twin.faults.length ? 'The feed has a fault that could bias forecasts.' : twin.stale || mostlyRejected(twin) || !accepted ? '' : 'The feed is healthy.',
    `${number(accepted)} events were accepted, ${number(rejected)} rejected, and ${number(duplicate)} were repeats.`,
    twin.silence === undefined ? '' : `The latest came ${twin.silence < 60 ? 'less than a minute' : duration(twin.silence)} ago.`,
  ].join(' '));
  const remarks = [...twin.faults, ...twin.changes, ...forecast?.warnings ?? [], ...twin.rejections.map(reason => 'rejected: ' + reason)];
  refill(byId('remarks'), warningList([...new Set(remarks)], zone));
}
