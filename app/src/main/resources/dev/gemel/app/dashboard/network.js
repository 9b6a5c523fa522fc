import {byId, refill, svg} from './dom.js';
import {number, percent} from './format.js';

const STATION = {width: 208, height: 92};
const END = {width: 110, height: 36};
const GAP = {x: 56, y: 26};
const MOST_DOTS = 20;
/** A wide network shrinks to this share of its size, and then scrolls. */
const SMALLEST = 0.7;
/** A station with less load than this holds nothing up, even if it is the busiest. */
const TIGHT = 0.5;

/** Columns by the fewest steps from a source. The way out comes last. */
function layOut({sources, stations, links}) {
  const depths = new Map(links.filter(link => link.source !== undefined && link.to).map(link => [link.to, 1]));
  for (const [name, depth] of depths) {
    links.filter(link => link.station === name && link.to && !depths.has(link.to)).forEach(link => depths.set(link.to, depth + 1));
  }
  const columns = [sources.map(name => ({kind: 'source', name, ...END}))];
  stations.forEach(name => (columns[depths.get(name) ?? 1] ??= []).push({kind: 'station', name, ...STATION}));
  columns.push([{kind: 'exit', name: 'exit', ...END}]);
  const heightOf = column => column.length * (column[0].height + GAP.y);
  const height = Math.max(...columns.map(heightOf)) + GAP.y;
  let x = 4;
  for (const column of columns) {
    column.forEach((node, i) => Object.assign(node, {x, y: (height - heightOf(column) + GAP.y) / 2 + i * (node.height + GAP.y)}));
    x += column[0].width + GAP.x;
  }
  return {nodes: columns.flat(), width: x - GAP.x + 4, height};
}

/** A link that leads back goes round below. */
function curve(from, to) {
  const [x1, y1, x2, y2] = [from.x + from.width, from.y + from.height / 2, to.x, to.y + to.height / 2];
  if (x2 > x1) return `M${x1},${y1} C${x1 + GAP.x / 2},${y1} ${x2 - GAP.x / 2},${y2} ${x2},${y2}`;
  const [back1, back2, low1, low2] = [x1 - 30, x2 + 30, from.y + from.height, to.y + to.height];
  return `M${back1},${low1} C${back1},${low1 + GAP.y} ${back2},${low2 + GAP.y} ${back2},${low2}`;
}

const shortened = (name, most) => [...name].length > most ? [...name].slice(0, most - 1).join('') + '…' : name;

function dots({waiting, in_service: serving}) {
  const scale = Math.min(1, MOST_DOTS / (waiting + serving));
  const kinds = [...Array(Math.ceil(waiting * scale)).fill('waiting'), ...Array(Math.ceil(serving * scale)).fill('serving')];
  return kinds.map((kind, i) => svg('circle', {class: kind, cx: 14 + 8 * i, cy: 51, r: 3}));
}

function station(node, held, load, marks, choose) {
  const inner = node.width - 20;
  const summary = `${number(held.waiting)} waiting · ${number(held.in_service)} in service`;
  return svg('g', {
    class: ['station', ...marks].join(' '),
    transform: `translate(${node.x},${node.y})`,
    role: 'button',
    tabindex: 0,
    click: () => choose(node.name),
    keydown: event => ['Enter', ' '].includes(event.key) && choose(node.name),
  },
  svg('title', {}, node.name),
  svg('rect', {class: 'box', width: node.width, height: node.height, rx: 7}),
  svg('text', {class: 'name', x: 10, y: 20}, shortened(node.name, 18)),
  svg('text', {x: 10, y: 39}, summary),
  dots(held),
  !load ? null : [
    svg('rect', {class: 'track', x: 10, y: 62, width: inner, height: 5, rx: 2}),
    svg('rect', {class: 'load', x: 10, y: 62, width: inner * load, height: 5, rx: 2}),
    svg('text', {x: 10, y: 83}, 'load ahead ' + percent(load)),
  ],
  marks.includes('bottleneck') ? svg('text', {class: 'tag', x: node.width - 10, y: 83, 'text-anchor': 'end'}, 'bottleneck') : null);
}

const end = node => svg('g', {class: 'end', transform: `translate(${node.x},${node.y})`},
  svg('title', {}, node.name),
  svg('rect', {class: 'box', width: node.width, height: node.height, rx: 18}),
  svg('text', {x: node.width / 2, y: 22, 'text-anchor': 'middle'}, shortened(node.name, 14)));

const loadOf = (forecast, name) => forecast?.metrics[name + '.utilization'].mean;

/** The station whose servers the forecast keeps busiest, if it keeps any busy. */
export const busiest = (stations, forecast) =>
  stations.filter(name => loadOf(forecast, name) > 0).sort((a, b) => loadOf(forecast, b) - loadOf(forecast, a))[0];

export function showNetwork({twin, history: {network}, forecast, station: chosen}, choose) {
  const {nodes, width, height} = layOut(network);
  const find = (kind, name) => nodes.find(node => node.kind === kind && node.name === name);
  const narrowest = busiest(network.stations.filter(name => loadOf(forecast, name) >= TIGHT), forecast);
  const picture = svg('svg', {width, height, viewBox: `0 0 ${width} ${height}`},
    svg('marker', {id: 'arrow', viewBox: '0 0 8 8', refX: 8, refY: 4, markerWidth: 8, markerHeight: 8, orient: 'auto'},
      svg('path', {d: 'M0,0 L8,4 L0,8 z'})),
    network.links.map(link => svg('path', {
      class: 'link',
      'marker-end': 'url(#arrow)',
      d: curve(link.source === undefined ? find('station', link.station) : find('source', link.source),
        link.to ? find('station', link.to) : nodes.at(-1)),
    })),
    nodes.map(node => node.kind !== 'station' ? end(node) : station(node, twin.state[node.name], loadOf(forecast, node.name),
      [node.name === chosen && 'chosen', node.name === narrowest && 'bottleneck'].filter(Boolean), choose)));
  picture.style.minWidth = SMALLEST * width + 'px';
  refill(byId('network'), picture);
}
