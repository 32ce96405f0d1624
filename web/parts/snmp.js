// How SNMP is served, and whether notifications reach their hosts.

import {h} from '../lib/dom.js';
import {number} from '../lib/format.js';
import {badge, card, facts, muted} from './widgets.js';

/** @type {Record<string, [Tone, string]>} */
const AGENTX = {
  disabled: ['idle', 'Off'],
  connecting: ['idle', 'No session with snmpd'],
  connected: ['good', 'Connected to snmpd'],
  stalled: ['warn', 'snmpd does not answer'],
  refused: ['warn', 'Refused by snmpd'],
};

/** @param {number} sent @param {string} word @param {number} queued @param {number} dropped */
function deliveries(sent, word, queued, dropped) {
  return `${number(sent)} ${word}, ${number(queued)} waiting, ${number(dropped)} dropped`;
}

/** @param {SnmpHost} host @returns {[string, Child]} */
function hostFact({host, port, type, problem, sent, queued, dropped}) {
  const isInform = type === 'informs';
  return [isInform ? 'Informs' : 'Traps', [
    h('div', {}, problem && [badge('warn', 'Failing'), ' '], `to ${host}:${port}`),
    problem && h('div', {}, problem),
    muted(deliveries(sent, isInform ? 'acknowledged' : 'sent', queued, dropped))]];
}

/** @param {Stats} stats */
export function snmpCard({snmp, agentx}) {
  /** @type {[string, Child][]} */
  const rows = [];
  if (snmp.listening) {
    rows.push(['Requests', `${number(snmp.requests)} answered, ${number(snmp.refused)} refused, ` +
      `${number(snmp.malformed)} malformed`]);
  } else if (agentx.state === 'disabled') {
    rows.push(['Requests', 'msdpd answers none']);
  } else {
    rows.push(['Traps through snmpd',
      deliveries(agentx.traps_sent, 'sent', agentx.traps_queued, agentx.traps_dropped)]);
  }
  if (snmp.engine_id) {
    rows.push(['Engine ID', [h('code', {}, snmp.engine_id),
      !snmp.engine_saved && h('div', {class: 'muted'}, 'It will change at a restart.')]]);
  }
  const [tone, words] = AGENTX[agentx.state] || ['warn', agentx.state];
  const state = snmp.listening ? badge('good', 'On its own port') :
    badge(tone, agentx.state === 'disabled' && snmp.hosts.length ? 'Notifications only' : words);
  return card('SNMP', state, facts([...rows, ...snmp.hosts.map(hostFact)]));
}
