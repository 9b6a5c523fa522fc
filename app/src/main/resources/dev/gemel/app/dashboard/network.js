import {linkTo} from './address.js';
import {byId, html, refill, say, svg} from './dom.js';
import {counted, number} from './format.js';
import {stationsOf} from './stations.js';

const MIN_HEIGHT = 140;
const MAX_HEIGHT = 680;

/** A drawing that would have to shrink more than this opens on the chosen station. */
const READABLE = 0.45;
const ZOOM = 1.5;

const marks = svg('g');
const canvas = svg('svg', {role: 'group', 'aria-label': 'The network. The table of stations has the same figures.'},
  svg('marker', {id: 'arrow', viewBox: '0 0 8 8', refX: 8, refY: 4, markerWidth: 11, markerHeight: 11, markerUnits: 'userSpaceOnUse', orient: 'auto'},
    svg('path', {d: 'M0,0L8,4L0,8Z'})),
  marks);

let view;

/** The point in the middle, and the pixels for a unit of the drawing. Null shows all of it. */
let camera = null;
let dragged = false;

function fitted() {
  const {width, height} = view.network;
  return {x: width / 2, y: height / 2, scale: Math.min(1.2, byId('network').clientWidth / width, MAX_HEIGHT / height)};
}

function aim(to) {
  camera = to;
  if (!view?.network?.width || !canvas.isConnected) return;
  const {x, y, scale} = camera ?? fitted();
  const pixels = Math.max(MIN_HEIGHT, Math.min(scale * view.network.height, MAX_HEIGHT, camera ? byId('network').clientWidth : Infinity));
  const [width, height] = [byId('network').clientWidth / scale, pixels / scale];
  canvas.setAttribute('height', pixels);
  if (Number.isFinite(width)) canvas.setAttribute('viewBox', `${x - width / 2} ${y - height / 2} ${width} ${height}`);
}

function zoom(factor) {
  if (!view?.network?.width) return;
  const now = camera ?? fitted();
  aim(now.scale * factor <= fitted().scale ? null : {...now, scale: Math.min(3, now.scale * factor)});
}

const centreOn = ({box: [x, y, width, height]}, scale = Math.max(1, camera?.scale ?? 0)) => aim({x: x + width / 2, y: y + height / 2, scale});

function isFound({kind, name}) {
  const wanted = byId('search').value.trim().toLowerCase();
  return kind === 'station' && wanted !== '' && name.toLowerCase().includes(wanted);
}

function box(node, station) {
  const [x, y, width, height] = node.box;
  const outline = svg('rect', {class: 'box', x, y, width, height, rx: station ? 6 : height / 2});
  if (!station) return svg('g', {class: node.kind}, outline, svg('text', {x: x + width / 2, y: y + 19, 'text-anchor': 'middle'}, node.name));
  const bar = (kind, share) => svg('rect', {class: kind, x: x + 10, y: y + 44, width: (width - 20) * share, height: 6, rx: 3});
  const classes = ['station', station.trouble && 'trouble', node.name === view.station && 'chosen', isFound(node) && 'found'];
  return svg('a', {
    class: classes.filter(Boolean).join(' '),
    href: linkTo({twin: view.twin.name, station: node.name, horizon: view.horizon}),
    keyup: event => event.key === 'Tab' && camera && centreOn(node),
  }, outline,
    svg('text', {class: 'name', x: x + 10, y: y + 19}, node.name),
  svg('text', {x: x + 10, y: y + 36}, `${number(station.waiting)} wait · ${number(station.in_service)} in service`),
  station.load === undefined ? null : [bar('track', 1), bar('load', Math.min(1, station.load))]);
}

const line = (link, largest) =>
  svg('polyline', {class: 'link', points: link.points.join(' '), 'stroke-width': (1 + 6 * link.per_hour / largest).toFixed(1), 'marker-end': 'url(#arrow)'},
    svg('title', {}, `${link.from} to ${link.to}: about ${number(link.per_hour)} an hour`));

export function showNetwork(latest) {
  camera = view?.twin.name === latest.twin.name ? camera : null;
  view = latest;
  const {network, networkProblem} = view;
  if (!network?.width) {
    refill(byId('network'), html('p', {class: 'faint'}, networkProblem ?? 'Drawing…'));
    say(byId('network-key'), null);
    return;
  }
  const stations = new Map(stationsOf(view).map(station => [station.name, station]));
  const largest = Math.max(...network.links.map(link => link.per_hour));
  refill(marks, network.links.map(link => line(link, largest)), network.nodes.map(node => box(node, node.kind === 'station' && stations.get(node.name))));
  if (!canvas.isConnected) {
    byId('network').replaceChildren(canvas);
    const chosen = network.nodes.find(({kind, name}) => kind === 'station' && name === view.station);
    if (chosen && !camera && fitted().scale < READABLE) centreOn(chosen, 1.5 * READABLE);
  }
  say(byId('network-key'), 'A thicker line carries more. The bar is the load, and red means trouble. Drag to move a drawing that does not fit.'
    + (network.hidden_links ? ` Hidden as negligible: ${counted(network.hidden_links, 'link')}.` : '')
    + (network.hidden_stations ? ` Only in the table: ${counted(network.hidden_stations, 'quiet station')}.` : ''));
  aim(camera);
}

byId('zoom-in').addEventListener('click', () => zoom(ZOOM));
byId('zoom-out').addEventListener('click', () => zoom(1 / ZOOM));
byId('fit').addEventListener('click', () => aim(null));
byId('search').addEventListener('input', () => {
  showNetwork(view);
  const found = view.network?.nodes.find(isFound);
  if (found) centreOn(found);
  else aim(null);
});
canvas.addEventListener('pointerdown', () => dragged = false);
canvas.addEventListener('pointermove', ({buttons, movementX, movementY}) => {
  if (buttons !== 1 || !camera) return;
  dragged ||= Math.hypot(movementX, movementY) > 2;
  aim({...camera, x: camera.x - movementX / camera.scale, y: camera.y - movementY / camera.scale});
});
canvas.addEventListener('click', event => dragged && event.detail > 0 && event.preventDefault());
canvas.addEventListener('dragstart', event => event.preventDefault());
window.addEventListener('resize', () => aim(camera));
