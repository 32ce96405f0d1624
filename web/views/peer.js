// One peer.

import {isPrefix} from '../lib/address.js';
import {get, getAlarms, getEvents} from '../lib/api.js';
import {duration, moment, number, plural} from '../lib/format.js';
import {live, orProblem} from '../lib/poll.js';
import {downWords} from '../lib/words.js';
import {PEER_EVENTS, eventList} from '../parts/events.js';
import {choices} from '../parts/filters.js';
import {alarmLine} from '../parts/health.js';
import {SA_LISTS, peerSas} from '../parts/peer-sas.js';
import {peerTone, stateBadge} from '../parts/peer.js';
import {filtersCard} from '../parts/policy.js';
import {table} from '../parts/table.js';
import {ago, banner, card, columns, facts, heading, link, muted} from '../parts/widgets.js';

const TABS = [
  ['Session', ''], ['Accepted', 'accepted'], ['Refused', 'refused'], ['Advertised', 'advertised']];
const TRAFFIC = Object.entries({
  messages: 'All messages', keepalives: 'KeepAlives', sas: 'SAs', sa_entries: 'SA entries',
  sa_requests: 'SA-Requests', sa_responses: 'SA-Responses', data_packets: 'Data packets',
  traceroutes: 'Traceroutes', notifications: 'Notifications',
});
const FAULTS = Object.entries({
  refused_sa_entries: 'Entries refused', rpf_failures: 'SAs refused by peer-RPF',
  filtered_in_sa_entries: 'Entries denied by the inbound filter',
  rate_limited_sa_entries: 'Entries refused by the rate limit',
  filtered_out_sa_entries: 'Entries denied by the outbound filter',
  refused_sa_requests: 'SA-Requests not answered', bad_data_packets: 'Bad data packets',
  ignored_messages: 'Messages ignored', catch_ups: 'Times that it fell behind',
  connection_attempts: 'Connection attempts', resets: 'Resets',
});
// Any other counter is shown under its name in the API. The state and the resets already tell
// how many sessions there have been.
const KNOWN_COUNTERS = new Set([
  ...TRAFFIC.flatMap(([key]) => [`in_${key}`, `out_${key}`]), ...FAULTS.map(([key]) => key),
  'established_transitions',
]);

/** @param {Peer} peer */
async function statusBanner(peer) {
  const up = peer.state === 'established';
  const alarms = (await getAlarms())
    .filter(alarm => alarm.peer === peer.address && alarm.type !== 'peer-down');
  const alarmTone = alarms.some(alarm => alarm.severity === 'critical') ? 'bad' : 'warn';
  return banner({
    tone: up && alarms.length ? alarmTone : peerTone(peer),
    title: up ? `Up for ${duration(peer.uptime_seconds)}` :
      `Down for ${duration(peer.downtime_seconds)}`,
    lines: [
      peer.description, !up && downWords(peer),
      peer.settings.monitor_groups.length > 0 &&
        'It is in a monitor group, so it is sent no SAs, and its own are passed to no one.',
      ...alarms.map(alarm => alarmLine(alarm)),
    ],
  });
}

/** @param {string?} address @param {number?} port */
function endpoint(address, port) {
  return port ? `${address}:${port}` : address;
}

/** @param {Peer} peer */
function sessionCard(peer) {
  const {md5, key_chain: chain, mesh_groups: meshes, monitor_groups: monitors} = peer.settings;
  return card('Session', stateBadge(peer), facts([
    ['Our end', endpoint(peer.local_address, peer.local_port)],
    ['Its end', endpoint(peer.host_name || peer.address, peer.remote_port)],
    ['Who connects', peer.role && (peer.role === 'active' ? 'We do' : 'The peer does')],
    ['AS', [peer.as ? String(peer.as) : null, peer.bgp && muted(` ${peer.bgp}`)]],
    ['Mesh groups', meshes.join(', ')],
    ['Monitor groups', monitors.map((name, at) =>
      [at > 0 && ', ', link(name, 'compare', {monitor_group: name})])],
    ['TCP MD5', chain ? `Key chain ${chain}` : md5 && 'Password'],
  ]));
}

/** @param {Peer} peer */
function timersCard({timers, settings, ...peer}) {
  /** @param {number?} left @param {number} period */
  const timer = (left, period) => left === null ? muted(`${number(period)} s, not running`) :
    [`${number(left)} s left`, muted(` of ${number(period)} s`)];
  return card('Timers and limits', null, facts([
    ['Hold timer', timer(timers.hold_in_seconds, settings.hold_seconds)],
    ['KeepAlive timer', timer(timers.keepalive_in_seconds, settings.keepalive_seconds)],
    ['Retry timer', timer(timers.retry_in_seconds, settings.retry_seconds)],
    ['Last heard', ago(peer.last_message)],
    ['Cached entries', [number(peer.sa_count),
      settings.sa_limit !== null && muted(` of at most ${number(settings.sa_limit)}`)]],
    ['Rate limit', settings.sa_rate_limit !== null &&
      `${plural(settings.sa_rate_limit, 'new entry', 'new entries')} a second`],
    ['Waiting to be sent', plural(peer.output_queue_entries, 'entry', 'entries')],
  ]));
}

/** @param {Peer} peer */
function counterCards({counters, counters_since: since}) {
  const count = (/** @type {string} */ key) => key in counters && number(counters[key]);
  const others = Object.keys(counters).filter(key => !KNOWN_COUNTERS.has(key));
  return columns(
    card('Traffic', `since ${moment(since)}`, table([
      ['Kind', ([, name]) => name],
      ['In', ([key]) => count(`in_${key}`), 'number'],
      ['Out', ([key]) => count(`out_${key}`), 'number'],
    ], TRAFFIC)),
    card('Refusals and faults', null, facts(FAULTS.map(([key, name]) => [name, count(key)]))),
    others.length > 0 &&
      card('Other counters', null, facts(others.map(key => [key, count(key)]))));
}

/** @param {string} address */
async function sessionEvents(address) {
  const events = await getEvents({peer: address, type: `${PEER_EVENTS},limit-reached`, limit: 20});
  return eventList(events, 'No session has come or gone.');
}

/** @param {string} address @returns {Promise<Peer>} */
function getPeer(address) {
  return get(`peers/${encodeURIComponent(address)}`);
}

/** @param {string} address */
async function render(address) {
  const peer = await getPeer(address);
  return [
    await statusBanner(peer),
    columns(sessionCard(peer), timersCard(peer)),
    card('Recent sessions and resets', null, await orProblem(sessionEvents(address))),
    counterCards(peer),
    await filtersCard(peer),
  ];
}

/** @type {View} */
export function peerView(query, signal, peer) {
  const list = SA_LISTS.get(query.show);
  return [
    heading(`Peer ${peer}`, isPrefix(peer) && link('Its events', 'events', {peer}),
      choices(`peers/${peer}`, {show: list && query.show}, 'show', TABS)),
    list ? [live(signal, 2, async () => statusBanner(await getPeer(peer))),
      peerSas(peer, list, query, signal)] : live(signal, 2, () => render(peer)),
  ];
}
