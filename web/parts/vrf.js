// How a VRF is named, and what is said of its trouble.

import {number, plural} from '../lib/format.js';
import {link} from './widgets.js';

/** @type {Tone[]} */
const WORST_FIRST = ['bad', 'warn', 'idle', 'good'];

/** @param {string} name */
export function vrfLink(name) {
  return link(name, '', {vrf: name});
}

/**
 * In a few words, or '' if there is none.
 * @param {Vrf} vrf
 */
export function troubleOf(vrf) {
  const warnings = vrf.alarms - vrf.critical_alarms;
  return [
    vrf.state !== 'up' && 'down',
    vrf.critical_alarms > 0 && `${number(vrf.critical_alarms)} critical`,
    warnings > 0 && plural(warnings, 'warning'),
    vrf.state === 'up' && vrf.peers_down > 0 && `${plural(vrf.peers_down, 'peer')} down`,
    !vrf.alarms && vrf.watches_unmet > 0 &&
      `${plural(vrf.watches_unmet, 'watch', 'watches')} not satisfied`,
  ].filter(Boolean).join(', ');
}

/** @param {Vrf} vrf @returns {Tone} */
export function vrfTone(vrf) {
  if (vrf.state !== 'up' || vrf.critical_alarms) return 'bad';
  if (vrf.alarms) return 'warn';
  return troubleOf(vrf) ? 'idle' : 'good';
}

/** @param {Vrf[]} vrfs */
export function worstFirst(vrfs) {
  return WORST_FIRST.flatMap(tone => vrfs.filter(vrf => vrfTone(vrf) === tone));
}

/** @param {Vrf[]} vrfs */
export function alarmCounts(vrfs) {
  const all = vrfs.reduce((sum, vrf) => sum + vrf.alarms, 0);
  const critical = vrfs.reduce((sum, vrf) => sum + vrf.critical_alarms, 0);
  return {critical, warning: all - critical};
}
