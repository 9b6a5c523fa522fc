import {call, pathOf} from './api.js';
import {byId, html} from './dom.js';
import {warningList} from './feed.js';
import {answering, blame, read} from './form.js';
import {clock, counted, dated, number, percent, seconds, span} from './format.js';
import {parseCount, parseDuration, parseNumber, parseShare, parseTimeOfDay} from './parse.js';
import {positiveDuration, readTarget} from './staffing.js';
import {downloadButton, table} from './table.js';

const DAY = 86400;
const MAX_DAYS = 42;

let view;

/** The list of shifts as the server takes it, with one for each team. */
function readShifts({name, teams}) {
  const length = positiveDuration('length');
  const [earliest, latest] = ['earliest', 'latest'].map(id => read(byId(id), parseTimeOfDay));
  const pause = byId('break').value.trim() ? read(byId('break'), parseDuration) : 0;
  const shrinkage = read(byId('shrinkage'), parseShare);
  const wage = read(byId('wage'), parseNumber);
  if (length > DAY || length < 60) throw blame(byId('length'), 'write a time from 1m to 24h');
  if (pause > length / 2) throw blame(byId('break'), 'write at most half of the shift');
  if (shrinkage > 0.9) throw blame(byId('shrinkage'), 'write at most 90%');
  if (wage <= 0) throw blame(byId('wage'), 'write a number above 0');
  const shift = {start: `${earliest}..${latest}`, length: length + 's', ...pause && {breaks: {[length / 2 + 's']: pause + 's'}}};
  return {
    from: earliest,
    shifts: {station: name, shrinkage, cost_per_hour: wage, shifts: teams.length ? Object.fromEntries(teams.map(team => [team, {...shift, team}])) : {shift}},
    words: `shifts of ${span(length)} that start from ${earliest} to ${latest}`,
  };
}

function describe(roster, words, zone) {
  const columns = [
    {label: 'Start', value: shift => shift.start, show: shift => dated(seconds(shift.start), zone)},
    {label: 'End', value: shift => shift.end, show: shift => clock(seconds(shift.end), zone, {})},
    ...roster.shifts.some(shift => shift.shift !== 'shift') ? [{label: 'Team', value: shift => shift.shift}] : [],
    {label: 'People', value: shift => shift.people},
    {label: 'Cost', value: shift => shift.cost, show: shift => number(shift.cost)},
  ];
  return [
    html('p', {}, words),
    html('p', {class: roster.met ? 'lead' : 'lead problem'}, roster.met ? 'This roster meets the target' : 'These shifts cannot always meet the target. This roster meets it',
      ` in ${roster.periods_met} of ${counted(roster.periods_judged, 'half hour')}, and costs ${number(roster.cost)}.`),
    html('p', {}, `As things are, the same hours cost ${number(roster.today.cost)} and meet it in ${roster.today.periods_met}. `
      + `The best possible roster could save at most ${percent(roster.gap)}.`),
    table('The roster', columns, roster.shifts),
    warningList(roster.warnings, zone),
    downloadButton(() => ['Roster', columns, roster.shifts]),
  ];
}

async function search() {
  const {twin, station, zone} = view;
  const target = readTarget(station);
  const days = read(byId('days'), parseCount);
  if (days < 1 || days > MAX_DAYS) throw blame(byId('days'), `write a number from 1 to ${MAX_DAYS}`);
  const {words, ...allowed} = readShifts(twin.stations.find(({name}) => name === station));
  const roster = await call(pathOf(twin.name) + '/roster', {...target.request, ...allowed, horizon: days * DAY});
  return describe(roster, `To ${target.words} in every half hour, for ${counted(days, 'day')} of ${words}:`, zone);
}

const clear = answering(byId('rostering'), byId('roster'), search, [byId('rostering'), byId('staffing')]);

export function showRoster(latest) {
  if (view?.twin.name !== latest.twin.name || view.station !== latest.station) clear();
  view = latest;
}
