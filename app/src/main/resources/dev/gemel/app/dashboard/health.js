import {counted, duration, seconds} from './format.js';

/** Fewer rejections than this say little, whatever their share. */
const MIN_REJECTED = 10;

export const mostlyRejected = ({events}) => events.rejected > events.accepted && (events.rejected >= MIN_REJECTED || events.accepted === 0);

/** An input that has changed is news, and no trouble. */
export const alarms = twin => twin.alerts.filter(alert => alert.kind !== 'input_changed');

/** A twin's condition: its `words`, its `tone` as a class, and its `rank`, which is higher the worse it is. */
export function healthOf(twin) {
  const firing = alarms(twin);
  const all = [
    firing.length > 0 && {rank: 4 + firing.length / 100, tone: 'problem', words: `${counted(firing.length, 'alert')}: ${firing.map(alert => alert.name).join(', ')}`},
    mostlyRejected(twin) && {rank: 3, tone: 'problem', words: 'most events are rejected'},
    twin.stale && {rank: 2, tone: 'caution', words: `no event for ${duration(twin.silence)}`},
    !twin.time && {rank: 1, tone: 'caution', words: twin.backlog > 0 ? 'being read' : 'no event yet'},
  ].filter(Boolean);
  return all.length ? {...all[0], words: all.map(each => each.words).join('; ')} : {rank: 0, tone: null, words: 'fine'};
}

export const needsAttention = twin => healthOf(twin).rank >= 2;

export const timeOf = twin => twin.time ? seconds(twin.time) : null;
