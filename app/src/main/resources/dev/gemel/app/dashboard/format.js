// A formatter costs far more to make than to use, so each is kept.
const DIGITS = [0, 1, 2].map(maximumFractionDigits => new Intl.NumberFormat('en', {maximumFractionDigits}));
const clocks = new Map();

export const number = value => DIGITS[Math.abs(value) >= 100 ? 0 : Math.abs(value) >= 1 ? 1 : 2].format(value);

export const percent = share => Math.round(100 * share) + '%';

const UNITS = [[2 * 86400, 86400, 'd'], [7200, 3600, 'h'], [120, 60, 'm'], [1, 1, 's'], [1e-9, 0.001, 'ms']];

/** The size in seconds, and the sign, of the unit that suits a duration. */
export const unitFor = seconds => (UNITS.find(([least]) => Math.abs(seconds) >= least) ?? UNITS[3]).slice(1);

export function duration(seconds) {
  const [size, sign] = unitFor(seconds);
  return number(seconds / size) + sign;
}

/** A setting such as a horizon, in the largest unit that it is a whole number of. */
export function span(seconds) {
  const [, size, sign] = UNITS.find(([, unit]) => seconds % unit === 0) ?? UNITS[3];
  return number(seconds / size) + sign;
}

export const seconds = iso => Date.parse(iso) / 1000;

/** A zone as browsers name it. */
export function zoneOf(id) {
  try {
    return new Intl.DateTimeFormat('en', {timeZone: id}).resolvedOptions().timeZone;
  } catch {
    return 'UTC';
  }
}

export function clock(time, timeZone, parts = {weekday: 'short'}) {
  const options = {timeZone, hour: '2-digit', minute: '2-digit', ...parts};
  const key = JSON.stringify(options);
  if (!clocks.has(key)) clocks.set(key, new Intl.DateTimeFormat('en-GB', options));
  return clocks.get(key).format(1000 * time);
}

export const dated = (time, zone) => clock(time, zone, {weekday: 'short', day: 'numeric', month: 'short'});

/** A message of the server's, with its times on the model's clock. */
export const inZone = (text, zone) =>
  text.replace(/\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)/g, iso => dated(seconds(iso), zone));

export const counted = (count, thing) => `${number(count)} ${thing}${count === 1 ? '' : 's'}`;

/** The metrics of a station, with the words and the format of each. */
export const METRICS = {
  mean_wait: {label: 'Mean wait', format: duration},
  longest_wait: {label: 'Longest wait', format: duration},
  mean_queue: {label: 'Mean queue', format: number},
  arrivals: {label: 'Arrivals', format: number},
  completed: {label: 'Completed', format: number},
  abandoned: {label: 'Gave up', format: number},
  lost: {label: 'Turned away', format: number},
  utilization: {label: 'Load', format: percent},
  service_level: {label: 'Served in time', format: percent},
};

const OF_SYSTEM = {
  throughput: {label: 'Finished', format: number},
  time_in_system: {label: 'Time from arrival to finish', format: duration},
  p90_time_in_system: {label: 'Nine in ten finish within', format: duration},
  work_in_progress: {label: 'In the system, on average', format: number},
};

/** The format of any metric, also of a Java model's. */
export const formatOf = name => METRICS[name.split('.').at(-1)]?.format ?? (name.startsWith('time_to_') ? duration : number);

const ever = forecast => ({name}) => forecast.metrics[name]?.mean || forecast.differences?.[name]?.mean;

const named = (owner, metrics) => Object.entries(metrics).map(([key, metric]) => ({...metric, key, name: `${owner}.${key}`}));

/** The metrics of a station that a forecast has, and that are not always 0. */
export const metricsOf = (station, forecast) => named(station, METRICS).filter(ever(forecast));

/** The same for the whole system. A Java model has only its outputs. */
export const systemMetrics = (twin, forecast) => twin.stations.length
  ? named('system', OF_SYSTEM).filter(ever(forecast))
  : Object.keys(forecast.metrics).map(name => ({name, label: name, format: formatOf(name)}));

export const interval = (values, format) => `${format(values.q05)} to ${format(values.q95)}`;

export const likely = (values, format) => `${format(values.q50)} (${interval(values, format)})`;

/** Quantiles of a time, of which null is beyond the runs. */
export function likelyTime(times) {
  if (times.q50 === null) return times.q05 === null ? 'not in sight' : `no sooner than ${duration(times.q05)}`;
  return times.q95 === null ? `${duration(times.q50)} (${duration(times.q05)} or later)` : likely(times, duration);
}
