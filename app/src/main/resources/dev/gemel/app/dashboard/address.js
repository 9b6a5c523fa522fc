// The address holds all that is on show, so it can be reloaded and shared.

/** The twin, station and horizon that it names, each or null. */
export function readAddress() {
  const parts = new URLSearchParams(location.hash.slice(1));
  return {twin: parts.get('twin'), station: parts.get('station'), horizon: Number(parts.get('horizon')) || null, overview: parts.has('overview')};
}

export const linkTo = ({twin, station, horizon}) =>
  '#' + new URLSearchParams(Object.entries({twin, station, horizon}).filter(([, value]) => value));

export const go = change => location.assign(linkTo({...readAddress(), ...change}));

/** Writes the choices that were left open, without a step in the browser's history. */
export const complete = place => history.replaceState(null, '', linkTo(place));
