import {call} from './api.js';
import {byId} from './dom.js';

let paused = false;

/** `demo` is absent unless the plant is simulated. */
export function showDemo(demo) {
  byId('demo').hidden = !demo || demo.stopped;
  if (!demo) return;
  ({paused} = demo);
  byId('pause').textContent = paused ? 'Go on' : 'Pause';
  if (document.activeElement !== byId('speed')) byId('speed').value = String(demo.speed);
}

// If the server is gone, the next refresh says so.
const change = body => call('view/demo', body).then(showDemo, () => {});

byId('pause').addEventListener('click', () => change({paused: !paused}));
byId('speed').addEventListener('change', event => change({speed: Number(event.target.value)}));
