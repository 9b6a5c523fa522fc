// The changes that a what-if can make. Each turns a typed amount into a setting and into words.

import {counted, percent} from './format.js';
import {parseChange, parseCount, parseNumber} from './parse.js';

const by = (factor, more, less) => `${percent(Math.abs(factor - 1))} ${factor < 1 ? less : more}`;

const scaling = (label, path, example, words) => ({
  label, example,
  read: text => ({setting: `${path}.factor=${parseChange(text)}`, words: words(parseChange(text))}),
});

/** A percentage is of those on duty now, if their number is known. */
const staffing = (path, place, onDuty) => ({
  label: `Servers at ${place}`,
  example: '+1',
  read(text) {
    const [, sign, count] = text.trim().replace('−', '-').match(/^([+-]?) *(\d{1,6})$/) ?? [];
    if (count && !sign) return {setting: `${path}=${count}`, words: `${counted(Number(count), 'server')} at ${place}`};
    const added = count ? Number(sign + count) : text.includes('%') && onDuty < 1e6 ? Math.round(onDuty * (parseChange(text) - 1)) : NaN;
    if (Number.isNaN(added)) throw new Error('write it like 8 for so many, or +2 or -1 for a change');
    if (added === 0) throw new Error('that comes to less than one server; write a change like +1');
    return {setting: `${path}=${added > 0 ? '+' : ''}${added}`, words: `${counted(Math.abs(added), 'server')} ${added > 0 ? 'more' : 'fewer'} at ${place}`};
  },
});

const counting = (label, path, example, words) => ({
  label, example,
  read: text => ({setting: `${path}=${parseCount(text)}`, words: words(parseCount(text))}),
});

const ofStation = ({name, teams, unlimited}, network) => [
  ...teams.map(team => staffing(`stations.${name}.teams.${team}.servers`, `${name}, team ${team}`)),
  ...teams.length || unlimited ? [] : [staffing(`stations.${name}.servers`, name, network?.nodes.find(node => node.kind === 'station' && node.name === name)?.servers)],
  scaling(`Service time at ${name}`, `stations.${name}.service`, '-10%', factor => `service at ${name} ${by(factor, 'longer', 'shorter')}`),
  unlimited
    ? counting(`Servers at ${name}`, `stations.${name}.servers`, '10', count => `only ${counted(count, 'server')} at ${name}`)
    : counting(`Servers stopped at ${name}`, `stations.${name}.down`, '1', count => `${counted(count, 'server')} stopped at ${name}`),
  counting(`Waiting places at ${name}`, `stations.${name}.queue_limit`, '10', count => `${counted(count, 'waiting place')} at ${name}`),
];

const ofPath = path => path.endsWith('.factor')
  ? scaling(path.slice(0, -7), path.slice(0, -7), '10%', factor => `${path.slice(0, -7)} ${by(factor, 'longer', 'shorter')}`)
  : {label: path, example: '', read: text => ({setting: `${path}=${parseNumber(text)}`, words: `${path} at ${parseNumber(text)}`})};

const ANY = {label: 'Anything else, as PATH=VALUE', example: '', read: text => ({setting: text.trim(), words: text.trim()})};

/** Those of the chosen station come first. */
export function changesOf({twin, station, network}) {
  const [own, others] = [true, false].map(chosen => twin.stations.filter(each => (each.name === station) === chosen).flatMap(each => ofStation(each, network)));
  const arrivals = twin.sources.map(source =>
    scaling(`Arrivals of ${source}`, `sources.${source}.arrivals`, '20%', factor => `${by(factor, 'more', 'fewer')} arrivals of ${source}`));
  return [...own, ...arrivals, ...twin.paths.map(ofPath), ...others, ANY];
}
