// What needs an operator's attention. The daemon decides that; this only shows its alarms.

import {h} from '../lib/dom.js';
import {number, plural} from '../lib/format.js';
import {vrfWords} from '../lib/route.js';
import {alarmWords} from '../lib/words.js';
import {isDown, namedPeerLink} from './peer.js';
import {alarmCounts, troubleOf, vrfLink, worstFirst} from './vrf.js';
import {ago, badge, link, muted} from './widgets.js';

const SHOWN = 5;

/** @param {Alarm} alarm */
function severityBadge({severity}) {
  return severity === 'critical' ? badge('bad', 'Critical') : badge('warn', 'Warning');
}

/** @param {Alarm} alarm */
function alarmSummary({type, summary, peer, watch, vrf}) {
  if (type === 'peers-disagree') return link(summary, 'compare', {member: peer, vrf});
  if (watch) return link(summary, 'watches', {q: watch, vrf});
  return peer ? link(summary, `peers/${peer}`, {vrf}) : summary;
}

/** @type {Column<Alarm>[]} */
export const ALARM_COLUMNS = [
  ['Severity', severityBadge],
  ['Type', alarm => [h('div', {}, alarmWords(alarm.type)), h('code', {}, alarm.type)]],
  ['Summary', alarmSummary, 'prose'],
  ['What to do', alarm => alarm.advice, 'prose'],
  ['Raised', alarm => ago(alarm.since), 'number'],
];

/** @type {Column<Alarm>} */
export const VRF_COLUMN = ['VRF', alarm => vrfLink(alarm.vrf)];

/** @param {Alarm} alarm @param {Child} [where] */
export function alarmLine(alarm, where = null) {
  return [severityBadge(alarm), ' ', where, alarmSummary(alarm), ' ', muted(ago(alarm.since)),
    h('span', {class: 'advice muted'}, alarm.advice)];
}

/** @param {string} name */
function inVrf(name) {
  return h('strong', {}, 'VRF ', vrfLink(name), ': ');
}

/** @param {Vrf[]} vrfs @returns {Child[]} */
function vrfLines(vrfs) {
  return [
    ...vrfs.slice(0, SHOWN).map(vrf =>
      [inVrf(vrf.name), vrf.problem ? `It is down: ${vrf.problem}.` : `${troubleOf(vrf)}.`]),
    vrfs.length > SHOWN && link(`and ${plural(vrfs.length - SHOWN, 'more VRF')}`, 'vrfs'),
  ];
}

/**
 * An alarm may be switched off, or not due yet, so the lack of one does not prove that all is well.
 * @param {Stats} stats @param {Peer[]} peers @param {Vrf[]} vrfs @returns {Verdict}
 */
function withoutAlarms(stats, peers, vrfs) {
  const down = peers.filter(isDown);
  const unmet = vrfs.find(vrf => vrf.name === stats.vrf)?.watches_unmet || 0;
  const lines = [
    !stats.enabled && 'MSDP is shut down on this speaker.',
    ...down.slice(0, SHOWN).map(peer =>
      ['Peer ', namedPeerLink(peer.address, [peer]), ' has no session.']),
    down.length > SHOWN && link(`${number(down.length - SHOWN)} more have none.`, 'peers'),
    unmet > 0 && link(`${plural(unmet, 'watch is', 'watches are')} not satisfied.`, 'watches'),
    ...vrfLines(worstFirst(vrfs.filter(vrf =>
      vrf.name === stats.vrf ? vrf.problem : troubleOf(vrf)))),
    stats.history.state === 'failed' && `The history store is failing: ${stats.history.problem}`,
    stats.snmp.hosts.some(host => host.problem) && 'SNMP notifications do not reach every host.',
    stats.agentx.state === 'stalled' && 'The session with snmpd does not work.',
    stats.agentx.state === 'refused' && 'snmpd has refused a registration of MSDP-MIB.',
  ].filter(Boolean);
  if (lines.length) return {tone: 'idle', title: 'No alarm is raised', lines};
  if (!vrfs.some(vrf => vrf.peers)) {
    const advice = `Add an ip msdp${vrfWords('vrf')} peer line, and reload.`;
    return {tone: 'idle', title: 'No peers yet', lines: [advice]};
  }
  const line = `No alarm is raised, and no peer is down${vrfs.length > 1 ? ' in any VRF' : ''}.`;
  return {tone: 'good', title: 'All is well', lines: [line]};
}

/**
 * The verdict on all VRFs.
 * @param {Stats} stats @param {Peer[]} peers of the VRF that is shown
 * @param {Vrf[]} vrfs @param {Alarm[]} alarms all, or the first of them
 * @returns {Verdict}
 */
export function health(stats, peers, vrfs, alarms) {
  const counts = alarmCounts(vrfs);
  const count = Math.max(counts.critical + counts.warning, alarms.length);
  if (!count) return withoutAlarms(stats, peers, vrfs);
  const critical = alarms.filter(alarm => alarm.severity === 'critical');
  const shown = [...critical, ...alarms.filter(alarm => alarm.severity !== 'critical')]
    .slice(0, SHOWN);
  const more = count - shown.length;
  return {
    tone: critical.length || counts.critical ? 'bad' : 'warn',
    title: `${plural(count, 'thing needs', 'things need')} attention`,
    lines: [...shown.map(alarm => alarmLine(alarm, vrfs.length > 1 && inVrf(alarm.vrf))),
      more > 0 && link(`and ${number(more)} more`, 'alarms'),
      ...vrfLines(vrfs.filter(vrf => vrf.problem && !vrf.alarms))],
  };
}
