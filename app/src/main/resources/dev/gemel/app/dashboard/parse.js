// Reads what people type into a form. Each function throws an error that says what to write.

const UNITS = [[/^(s|secs?|seconds?)$/, 1], [/^(m|mins?|minutes?)$/, 60], [/^(h|hrs?|hours?)$/, 3600], [/^(d|days?)$/, 86400], [/^(w|weeks?)$/, 604800]];

/** A comma is a decimal one unless three digits follow it, as in 1,000. */
const tidy = text => text.trim().toLowerCase().replace(/[−–]/g, '-').replace(/(\d),(\d{1,2})(?!\d)/g, '$1.$2');

function refuse(example) {
  throw new Error(`write it like ${example}`);
}

export function parseNumber(text) {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(tidy(text)) ? Number(tidy(text)) : refuse('12 or 0.5');
}

export function parseCount(text) {
  return /^\d{1,6}$/.test(tidy(text)) ? Number(tidy(text)) : refuse('3, as a whole number');
}

/** 80%, 80 and 0.8 are the same share. */
export function parseShare(text) {
  const [, digits, sign] = tidy(text).match(/^(\d*\.?\d+) *(%?)$/) ?? refuse('80%');
  const share = sign || digits > 1 ? digits / 100 : Number(digits);
  return share <= 1 ? share : refuse('80%, and at most 100%');
}

/** A factor, from a change like 20%, +20%, -10% or "10% less", or from x1.2. */
export function parseChange(text) {
  const times = tidy(text).match(/^(?:[x×*] *(\d*\.?\d+)|(\d*\.?\d+) *[x×]|(\d*\.\d+))$/);
  const change = tidy(text).match(/^([+-]?) *(\d*\.?\d+) *% *(?:(less|fewer|shorter|lower)|more|longer|higher)?$/);
  const factor = times ? Number(times.slice(1).find(Boolean)) : change && 1 + (change[1] === '-' || change[3] ? -1 : 1) * change[2] / 100;
  return factor > 0 ? Number(factor.toPrecision(12)) : refuse('20% for a fifth more, or -10% for a tenth less');
}

/** Seconds, from 90m, 1.5 hours or 1h 30m. */
export function parseDuration(text) {
  const words = tidy(text).replace(/^(in|for) +|^\+/, '').replace(/^an? /, '1 ');
  const parts = [...words.matchAll(/(\d*\.?\d+) *([a-z]+) */g)];
  const total = parts.reduce((sum, [, amount, unit]) => sum + amount * (UNITS.find(([name]) => name.test(unit))?.[1] ?? NaN), 0);
  return parts.length && parts.map(([all]) => all).join('') === words && total >= 0 ? total : refuse('30m, 2 hours or 1d');
}

/** HH:MM from 2pm, 2:30 pm, 14:00 or noon; null if the text is no time of day. */
function timeOfDay(text) {
  const words = tidy(text).replace(/^(at|until) +/, '').replace('noon', '12pm').replace('midnight', '12am');
  const [, hour, minute, half] = words.match(/^(\d{1,2})(?:[:.]([0-5]\d))? *(?:([ap])\.?m\.?)?$/) ?? [];
  if ((!minute && !half) || hour > (half ? 12 : 23)) return null;
  return `${String(half ? hour % 12 + (half === 'p' ? 12 : 0) : hour).padStart(2, '0')}:${minute ?? '00'}`;
}

export const parseTimeOfDay = text => timeOfDay(text) ?? refuse('2pm or 14:00');

/** Either a `time` of day, or so many seconds `after` the start. */
export function parseMoment(text) {
  if (/^(now)?$/.test(tidy(text))) return {after: 0};
  try {
    return timeOfDay(text) ? {time: timeOfDay(text)} : {after: parseDuration(text)};
  } catch {
    return refuse('Now, 2pm, 14:00 or 30m');
  }
}
