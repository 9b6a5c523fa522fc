import {byId, refill, say} from './dom.js';
import {counted, dated, likelyTime, number, percent, seconds} from './format.js';
import {showSortable, table} from './table.js';

/** An order is at risk if its chance of being on time is below this. */
const SAFE = 0.8;
const MAX_SHOWN = 200;

export function showOrders({forecast}) {
  const orders = Object.entries(forecast?.orders ?? {}).map(([id, order]) => ({id, ...order})).sort((a, b) => (a.on_time ?? 2) - (b.on_time ?? 2));
  const risky = orders.filter(order => (order.on_time ?? 1) < SAFE).length;
  byId('orders-card').hidden = orders.length === 0;
  say(byId('orders-summary'), `At risk: ${risky || 'none'} of ${counted(orders.length, 'order')}. That means a chance below ${percent(SAFE)} of being on time.`
    + (orders.length > MAX_SHOWN ? ` The ${MAX_SHOWN} least likely are listed.` : ''));
  showSortable(byId('orders'), 'Orders', [
    {label: 'Order', value: order => order.id},
    {label: 'Chance of being on time', value: order => order.on_time, show: order => order.on_time === null ? 'no due date' : percent(order.on_time)},
    {label: 'Done in', value: order => order.leaves_after.q50 ?? Infinity, show: order => likelyTime(order.leaves_after)},
  ], orders.slice(0, MAX_SHOWN));
}

export function showRules({forecast, zone}) {
  const rules = Object.entries(forecast?.rules ?? {}).map(([name, rule]) => ({name, ...rule}));
  const from = rule => dated(seconds(rule.from), zone);
  byId('rules-card').hidden = rules.length === 0;
  refill(byId('rules'), table('Rules', [
    {label: 'Rule', value: rule => rule.name},
    {label: 'Now', value: rule => rule.in_force ? `in force since ${from(rule)}` : rule.from ? `takes effect ${from(rule)}` : 'not in force'},
    {label: 'Sets', value: rule => rule.set.join(', ')},
    {label: 'Times so far', value: rule => number(rule.fired)},
    {label: 'In force ahead', value: rule => `${percent(forecast.metrics[`rules.${rule.name}.in_force`].mean)} of the time`},
  ], rules));
}
