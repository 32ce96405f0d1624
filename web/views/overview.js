// Health at a glance.

import {get, getEvents, getPeers, getVrfs} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {bytes, duration, number} from '../lib/format.js';
import {live, orProblem} from '../lib/poll.js';
import {href} from '../lib/route.js';
import {sampleCharts} from '../parts/charts.js';
import {PEER_EVENTS, eventList} from '../parts/events.js';
import {health} from '../parts/health.js';
import {storeCard, storeNotice} from '../parts/history.js';
import {limitsCard, limitsOf} from '../parts/limits.js';
import {snmpCard} from '../parts/snmp.js';
import {rangeControls} from '../parts/times.js';
import {topCards} from '../parts/top.js';
import {banner, card, columns, heading, link, muted, tile} from '../parts/widgets.js';

const RANGES = [['Latest', ''], ['15 min', '15m'], ['1 h', '1h'], ['24 h', '24h'], ['7 d', '7d'],
  ['30 d', '30d'], ['90 d', '90d']];
const MOST_ROWS = 1000;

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
  const [stats, peers, vrfs, {alarms}] = await Promise.all([
    get('stats'), getPeers(), getVrfs(), get('alarms', {limit: MOST_ROWS, vrf: null})]);
  return [banner(health(stats, peers, vrfs, alarms)), tiles(stats)];
}

async function limitsAndEvents() {
  const list = getEvents({type: `${PEER_EVENTS},limit-reached`, limit: 5})
    .then(events => eventList(events, 'Nothing has happened yet.'));
  const [stats, peers, events] = await Promise.all([get('stats'), getPeers(), orProblem(list)]);
  return [
    columns(limitsCard(limitsOf(stats, peers)),
      card('Sessions and limits lately', link('All events', 'events'), events)),
    columns(storeCard(stats), snmpCard(stats)),
  ];
}

/** @type {View} */
export function overviewView({minutes, ...rest}, signal) {
  // A bookmark may give the range in minutes.
  const query = minutes && !rest.since ?
    {...rest, since: minutes === '60' ? '1h' : `${minutes}m`} : rest;
  const {links, form} = rangeControls('', query, RANGES);
  return [
    heading('Overview'),
    live(signal, 2, summary),
    h('div', {class: 'heading'}, h('h2', {class: 'subject'}, 'Charts'), links), form,
    Boolean(query.since || query.until) && storeNotice(signal),
    sampleCharts(query, signal),
    live(signal, 10, topCards),
    live(signal, 5, limitsAndEvents),
  ];
}
