// Health at a glance.

import {get, getEvents, getPeers} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {bytes, duration, number} from '../lib/format.js';
import {live} from '../lib/poll.js';
import {href} from '../lib/route.js';
import {sampleCharts} from '../parts/charts.js';
import {PEER_EVENTS, eventList} from '../parts/events.js';
import {choices} from '../parts/filters.js';
import {health} from '../parts/health.js';
import {limitsCard, limitsOf} from '../parts/limits.js';
import {snmpCard} from '../parts/snmp.js';
import {topCards} from '../parts/top.js';
import {banner, card, columns, heading, link, muted} from '../parts/widgets.js';

const RANGES = [['15 min', '15'], ['1 h', '60'], ['6 h', '']];
const LONGEST_MINUTES = 360;
const MOST_ROWS = 1000;

/** @param {string} name @param {Child} figure @param {string} note @param {string} target */
function tile(name, figure, note, target) {
  return h('a', {class: 'card tile', href: target},
    muted(name), h('strong', {}, figure), muted(note));
}

/** @param {Stats} stats */
function tiles(stats) {
  const refused = Object.entries(stats.refused_entries).sort((a, b) => b[1] - a[1]);
  const total = refused.reduce((sum, [, count]) => sum + count, 0);
  return h('div', {class: 'tiles'},
    tile('Peers', [number(stats.established_peer_count), muted(` / ${number(stats.peer_count)}`)],
      'established', href('peers')),
    tile('SA cache', number(stats.sa_count),
      `${number(stats.local_source_count)} local, ${bytes(stats.cache_bytes)}`, href('cache')),
    tile('Refused entries', number(total), total ? `mostly ${refused[0][0]}` : 'none so far',
      href('cache', {show: 'refused'})),
    tile('Running for', duration(stats.uptime_seconds), `msdpd ${stats.version}`, href('events')));
}

async function summary() {
  const [stats, peers, {alarms}, {watches}] = await Promise.all([
    get('stats'), getPeers(),
    get('alarms', {limit: MOST_ROWS}), get('watches', {limit: MOST_ROWS})]);
  return [banner(health(stats, peers, watches, alarms)), tiles(stats)];
}

async function limitsAndEvents() {
  const type = `${PEER_EVENTS},limit-reached`;
  const [stats, peers, events] =
    await Promise.all([get('stats'), getPeers(), getEvents({type, limit: 5})]);
  return columns(limitsCard(limitsOf(stats, peers)),
    card('Sessions and limits lately', link('All events', 'events'),
      eventList(events, 'Nothing has happened yet.')));
}

/** @type {View} */
export function overviewView(query, signal) {
  const minutes = RANGES.some(([, value]) => value === query.minutes) && Number(query.minutes);
  return [
    heading('Overview', choices('', query, 'minutes', RANGES)),
    live(signal, 2, summary),
    sampleCharts(minutes || LONGEST_MINUTES, signal),
    live(signal, 10, topCards),
    live(signal, 5, limitsAndEvents),
    live(signal, 5, async () => columns(snmpCard(await get('stats')))),
  ];
}
