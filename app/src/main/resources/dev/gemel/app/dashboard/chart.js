import uPlot from './uplot.js';
import {html} from './dom.js';
import {clock, dated, duration, likely, number, unitFor} from './format.js';
import {DataTable} from './table.js';

const HEIGHT = 150;
const ROUND = Array.from({length: 18}, (_, power) => [1, 2, 5].map(digit => Number(`${digit}e${power - 3}`))).flat();

const colour = name => () => getComputedStyle(document.body).getPropertyValue('--' + name);

/**
 * A median with its 90% band, and real values beside it. It is given `points`, each with a `time`
 * and any of `q05`, `q50`, `q95` and `real`.
 */
class Chart {
  constructor(spec) {
    this.spec = spec;
    this.title = html('h3');
    this.caption = html('p', {class: 'caption faint'});
    this.area = html('div', {class: 'plot', tabindex: 0, role: 'application', keydown: event => this.step(event), blur: () => this.leave()});
    this.data = new DataTable();
    this.element = html('figure', {}, this.title, this.caption, this.area, this.data.element);
    this.plot = new uPlot(this.options(spec), [[], [], [], [], []], this.area);
    this.observer = new ResizeObserver(() => this.plot.setSize({width: this.element.clientWidth, height: HEIGHT}));
    this.observer.observe(this.element);
  }

  show(spec) {
    this.spec = spec;
    this.title.textContent = spec.title;
    this.plot.setData(['time', 'q95', 'q05', 'q50', 'real'].map(key => spec.points.map(point => point[key] ?? null)));
    this.area.setAttribute('aria-label', `Chart of ${spec.title}. The arrow keys read its points.`);
    this.data.show(spec.title, this.columns(), spec.points);
    this.describe();
  }

  columns() {
    const {format, zone, realName} = this.spec;
    const column = (label, key) => {
      const value = point => point.joins && key !== 'real' ? null : point[key] ?? null;
      return {label, value, show: point => value(point) === null ? '' : format(value(point))};
    };
    return [
      {label: 'Time', value: point => new Date(1000 * point.time).toISOString(), show: point => dated(point.time, zone)},
      column('Low', 'q05'), column('Likely', 'q50'), column('High', 'q95'), column(realName, 'real'),
    ];
  }

  step(event) {
    const {points} = this.spec;
    const now = this.plot.cursor.idx ?? points.length;
    const index = {ArrowLeft: now - 1, ArrowRight: now + 1, Home: 0, End: points.length}[event.key];
    if (index === undefined || points.length === 0) return;
    event.preventDefault();
    this.caption.setAttribute('aria-live', 'polite');
    this.plot.setCursor({left: this.plot.valToPos(points[Math.max(0, Math.min(points.length - 1, index))].time, 'x'), top: 1});
  }

  leave() {
    this.caption.removeAttribute('aria-live');
    this.plot.setCursor({left: -10, top: -10});
  }

  destroy() {
    this.observer.disconnect();
    this.plot.destroy();
  }

  /** The caption tells of the point under the cursor, if there is one. */
  describe() {
    const {points, format, zone, caption, realName} = this.spec;
    const point = points[this.plot?.cursor.idx];
    this.caption.textContent = !point ? caption : [
      clock(point.time, zone),
      point.q50 != null && !point.joins && likely(point, format),
      point.real != null && `${realName} ${format(point.real)}`,
    ].filter(Boolean).join(' · ');
  }

  options({zone, realColour, dots}) {
    const axis = {stroke: colour('faint'), grid: {stroke: colour('rule'), width: 1}, ticks: {show: false}, font: '11px system-ui'};
    const edge = {stroke: 'transparent', points: {show: false}};
    const lone = {show: plot => plot.data[0].length === 1};
    return {
      width: 300,
      height: HEIGHT,
      legend: {show: false},
      cursor: {y: false, points: {show: false}, drag: {x: false}},
      tzDate: time => uPlot.tzDate(new Date(1000 * time), zone),
      scales: {
        x: {range: (plot, first, last) => first === last ? [first - 1800, last + 1800] : [first, last]},
        y: {range: () => this.range()},
      },
      axes: [
        {...axis, size: 24, space: 70, values: (plot, times, index, space, step) => times.map(time => this.tick(time, step))},
        {...axis, size: 48, space: 24, incrs: () => this.steps(), values: (plot, values) => this.labels(values)},
      ],
      series: [
        {}, edge, edge,
        {stroke: colour('twin'), width: 2, points: lone},
        dots
          ? {stroke: colour(realColour), paths: () => null, points: {show: true, size: 4, fill: colour(realColour)}}
          : {stroke: colour(realColour), width: 1.5, points: lone},
      ],
      bands: [{series: [1, 2], fill: colour('band')}],
      hooks: {setCursor: [() => this.describe()], draw: [plot => this.markNow(plot)]},
    };
  }

  /** The wide bands of a cold start must not flatten the rest, so the scale ignores the widest. */
  range() {
    const values = key => this.spec.points.map(point => point[key]).filter(Number.isFinite).sort((a, b) => a - b);
    const usual = key => values(key).slice(0, Math.ceil(0.9 * values(key).length));
    const top = Math.max(0, ...usual('q95'), ...usual('q50'), ...values('real'), this.spec.points.at(-1)?.q95 ?? 0);
    return [1.1 * Math.min(0, ...usual('q05'), ...values('real')), 1.1 * top || 1];
  }

  /** Between ticks. They are round in the unit that the labels have. */
  steps() {
    const [size] = this.spec.format === duration ? unitFor(this.range()[1]) : [1];
    return ROUND.map(step => step * size);
  }

  labels(values) {
    const [size, sign] = unitFor(this.range()[1]);
    return values.map(value => this.spec.format === duration ? number(value / size) + sign : this.spec.format(value));
  }

  tick(time, step) {
    const {zone} = this.spec;
    return step >= 86400 ? clock(time, zone, {hour: undefined, minute: undefined, day: 'numeric', month: 'short'})
      : clock(time, zone, step >= 6 * 3600 ? {weekday: 'short'} : step < 60 ? {second: '2-digit'} : {});
  }

  markNow({ctx, bbox, valToPos}) {
    if (this.spec.now === undefined) return;
    ctx.fillStyle = colour('faint')();
    ctx.fillRect(Math.round(valToPos(this.spec.now, 'x', true)), bbox.top, 1, bbox.height);
  }
}

const shown = new Map();

/** Brings a container's charts up to date, or says `empty` if there are none. Each spec has a `key`. */
export function showCharts(container, specs, empty) {
  const keys = JSON.stringify(specs.map(spec => [spec.key, spec.zone]));
  if (shown.get(container)?.keys !== keys) {
    shown.get(container)?.charts.forEach(chart => chart.destroy());
    shown.set(container, {keys, charts: specs.map(spec => new Chart(spec))});
    container.replaceChildren(...shown.get(container).charts.map(chart => chart.element));
  }
  if (specs.length === 0) container.replaceChildren(html('p', {class: 'faint'}, empty));
  shown.get(container).charts.forEach((chart, i) => chart.show(specs[i]));
}
