const TOKEN = 'gemel.token';

export const rememberToken = token => sessionStorage.setItem(TOKEN, token.replace(/[^!-~]/g, ''));

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

export const pathOf = twin => 'api/twins/' + encodeURIComponent(twin);

export const viewOf = twin => 'view/twins/' + encodeURIComponent(twin);

/** GET, or POST with a body. A failure has the server's message and status, or status 0. */
export async function call(path, body) {
  let response, json;
  try {
    response = await fetch(path, {
      method: body ? 'POST' : 'GET',
      body: body && JSON.stringify(body),
      headers: hasToken() ? {Authorization: 'Bearer ' + sessionStorage.getItem(TOKEN)} : {},
      signal: AbortSignal.timeout(body ? 300_000 : 60_000),
    });
    json = await response.json();
  } catch {
    throw Object.assign(new Error('Gemel does not answer'), {status: 0});
  }
  if (!response.ok) throw Object.assign(new Error(json.error), {status: response.status});
  return json;
}
