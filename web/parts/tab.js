// The browser tab's title and icon, which show the worst severity even while the tab is hidden.

import {find} from '../lib/dom.js';
import {number} from '../lib/format.js';
import {DEFAULT_VRF, here} from '../lib/route.js';
import {alarmCounts} from './vrf.js';

let view = '';
let status = '';

function showTitle() {
  const {vrf} = here();
  document.title = [status, view, vrf !== DEFAULT_VRF && vrf, 'msdpd'].filter(Boolean).join(' · ');
}

/** @param {string} text @param {string} icon */
function setStatus(text, icon) {
  const link = find('link[rel=icon]');
  if (link.getAttribute('href') !== icon) link.setAttribute('href', icon);
  status = text;
  showTitle();
}

/** @param {string} name */
export function setTabView(name) {
  view = name;
  showTitle();
}

/** @param {Vrf[]} vrfs */
export function setTabAlarms(vrfs) {
  const {critical, warning} = alarmCounts(vrfs);
  if (critical) {
    setStatus(`CRITICAL (${number(critical)})`, 'icon-critical.svg');
  } else if (warning) {
    setStatus(`WARNING (${number(warning)})`, 'icon-warning.svg');
  } else {
    setStatus('', 'icon.svg');
  }
}

/**
 * The alarms cannot be read, so the tab must not look as if there were none.
 * @param {'UNREACHABLE' | 'LOCKED'} cause
 */
export function setTabUnknown(cause) {
  setStatus(cause, 'icon-warning.svg');
}
