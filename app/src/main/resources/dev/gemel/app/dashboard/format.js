export const number = value =>
  value.toLocaleString('en', Math.abs(value) >= 100 ? {maximumFractionDigits: 0}
    : Math.abs(value) >= 1 ? {maximumFractionDigits: 1} : {maximumFractionDigits: 2});

export const percent = share => Math.round(100 * share) + '%';

const UNITS = [[2 * 86400, 86400, 'd'], [7200, 3600, 'h'], [600, 60, 'm'], [1, 1, 's'], [1e-9, 0.001, 'ms']];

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

export const clock = (time, timeZone, parts = {weekday: 'short'}) =>
  new Date(1000 * time).toLocaleString('en-GB', {timeZone, hour: '2-digit', minute: '2-digit', ...parts});

/** The metrics of a station, with the words and the format of each. */
export const METRICS = {
  mean_wait: {label: 'Mean wait', format: duration},
  longest_wait: {label: 'Longest wait', format: duration},
  mean_queue: {label: 'Mean queue', format: number},
  arrivals: {label: 'Arrivals', format: number},
  completed: {label: 'Completed', format: number},
  abandoned: {label: 'Abandoned', format: number},
  lost: {label: 'Lost', format: number},
  utilization: {label: 'Utilisation', format: percent},
  service_level: {label: 'Service level', format: percent},
};

/** The metrics of a station that a forecast has, and that are not always 0. */
export const metricsOf = (station, forecast) =>
  Object.entries(METRICS)
    .map(([key, metric]) => ({...metric, key, name: `${station}.${key}`}))
    .filter(({name}) => forecast.metrics[name]?.mean || forecast.differences?.[name]?.mean);

export const interval = (values, format) => `${format(values.q05)} to ${format(values.q95)}`;
