// What needs an operator's attention. The daemon decides that; this only shows its alarms.

import {h} from '../lib/dom.js';
import {number, plural} from '../lib/format.js';
import {alarmWords} from '../lib/words.js';
import {isDown, namedPeerLink} from './peer.js';
import {ago, badge, link, muted} from './widgets.js';

const SHOWN = 5;

/** @param {Alarm} alarm */
function severityBadge({severity}) {
  return severity === 'critical' ? badge('bad', 'Critical') : badge('warn', 'Warning');
}

/** @param {Alarm} alarm */
function alarmSummary({type, summary, peer, watch}) {
  if (type === 'peers-disagree') return link(summary, 'compare', {member: peer});
  if (watch) return link(summary, 'watches', {q: watch});
  return peer ? link(summary, `peers/${peer}`) : summary;
}

/** @type {Column<Alarm>[]} */
export const ALARM_COLUMNS = [
  ['Severity', severityBadge],
  ['Type', alarm => [h('div', {}, alarmWords(alarm.type)), h('code', {}, alarm.type)]],
  ['Summary', alarmSummary, 'prose'],
  ['What to do', alarm => alarm.advice, 'prose'],
  ['Raised', alarm => ago(alarm.since), 'number'],
];

/** @param {Alarm} alarm */
export function alarmLine(alarm) {
  return [severityBadge(alarm), ' ', alarmSummary(alarm), ' ', muted(ago(alarm.since)),
    h('span', {class: 'advice muted'}, alarm.advice)];
}

/**
 * An alarm may be switched off, or not due yet, so the lack of one does not prove that all is well.
 * @param {Stats} stats @param {Peer[]} peers @param {Watch[]} watches @returns {Verdict}
 */
function withoutAlarms(stats, peers, watches) {
  const down = peers.filter(isDown);
  const unmet = watches.filter(watch => !['present', 'off-hours'].includes(watch.state));
  const lines = [
    !stats.enabled && 'MSDP is shut down on this speaker.',
    ...down.slice(0, SHOWN).map(peer =>
      ['Peer ', namedPeerLink(peer.address, [peer]), ' has no session.']),
    down.length > SHOWN && link(`${number(down.length - SHOWN)} more have none.`, 'peers'),
    unmet.length > 0 &&
      link(`${plural(unmet.length, 'watch is', 'watches are')} not satisfied.`, 'watches'),
    stats.history.state === 'failed' && `The history store is failing: ${stats.history.problem}`,
    stats.snmp.hosts.some(host => host.problem) && 'SNMP notifications do not reach every host.',
    ['stalled', 'refused'].includes(stats.agentx.state) && 'The session with snmpd does not work.',
  ].filter(Boolean);
  if (lines.length) return {tone: 'idle', title: 'No alarm is raised', lines};
  if (!peers.length) {
    return {tone: 'idle', title: 'No peers yet', lines: ['Add an ip msdp peer line, and reload.']};
  }
  return {tone: 'good', title: 'All is well', lines: ['No alarm is raised, and no peer is down.']};
}

/**
 * @param {Stats} stats @param {Peer[]} peers @param {Watch[]} watches
 * @param {Alarm[]} alarms all, or the first of them
 * @returns {Verdict}
 */
export function health(stats, peers, watches, alarms) {
  const count = Math.max(stats.alarms.critical + stats.alarms.warning, alarms.length);
  if (!count) return withoutAlarms(stats, peers, watches);
  const critical = alarms.filter(alarm => alarm.severity === 'critical');
  const shown = [...critical, ...alarms.filter(alarm => alarm.severity !== 'critical')]
    .slice(0, SHOWN);
  const more = count - shown.length;
  return {
    tone: critical.length || stats.alarms.critical ? 'bad' : 'warn',
    title: `${plural(count, 'thing needs', 'things need')} attention`,
    lines: [...shown.map(alarmLine), more > 0 && link(`and ${number(more)} more`, 'alarms')],
  };
}
