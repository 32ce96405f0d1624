// The selector of the VRF, and what stands in the way of showing the chosen one.

import {find, h, patch} from '../lib/dom.js';
import {number, plural} from '../lib/format.js';
import {DEFAULT_VRF, go, here} from '../lib/route.js';
import {troubleOf, vrfTone, worstFirst} from './vrf.js';
import {badge, link, notice} from './widgets.js';

// These mean the same in every VRF, unlike a peer, a watch or a page.
const KEPT = ['group', 'source', 'rp', 'name', 'type', 'since', 'until', 'at', 'sort', 'q', 'show'];

const selector = /** @type {HTMLSelectElement} */ (find('#vrf select'));

/** @type {Vrf[]} */
let known = [];

/** @param {string} label @param {Vrf[]} vrfs */
function options(label, vrfs) {
  return vrfs.length > 0 && h('optgroup', {label}, vrfs.map(vrf =>
    h('option', {value: vrf.name}, [vrf.name, troubleOf(vrf)].filter(Boolean).join(' – '))));
}

/** @param {string} name @param {Vrf} [vrf] */
function problemNotice(name, vrf) {
  if (!vrf) {
    return notice('bad', `There is no VRF “${name}”. A reload may have removed it. `,
      link('Go to the default VRF', '', {vrf: DEFAULT_VRF}), '.');
  }
  return vrf.state !== 'up' && notice('bad', h('strong', {}, `The VRF ${name} is down: `),
    `${vrf.problem}. Its peers can have no session.`);
}

/**
 * Without a list, it uses the last one. Returns whether that has the chosen VRF.
 * @param {Vrf[]} vrfs
 */
export function showVrfs(vrfs = known) {
  const name = here().vrf;
  const chosen = vrfs.find(vrf => vrf.name === name);
  const troubled = worstFirst(vrfs.filter(troubleOf));
  known = vrfs;
  if (!vrfs.length) return false;
  find('#vrf').hidden = vrfs.length === 1;
  patch(selector, [options('In trouble', troubled),
    options(troubled.length ? 'Others' : 'VRFs', vrfs.filter(vrf => !troubleOf(vrf)))]);
  if (selector.value !== name) selector.value = name;
  patch(find('#vrf > span'), [link(`All ${plural(vrfs.length, 'VRF')}`, 'vrfs'),
    troubled.length > 0 && badge(vrfTone(troubled[0]), `${number(troubled.length)} in trouble`)]);
  patch(find('#vrf-notice'), problemNotice(name, chosen));
  document.body.classList.toggle('no-vrf', !chosen);
  return Boolean(chosen);
}

export function startVrfSelector() {
  selector.addEventListener('change', () => {
    const {name, subject, query} = here();
    const kept = subject ? [] : KEPT.map(key => [key, query[key]]);
    go(name, {...Object.fromEntries(kept), vrf: selector.value});
  });
}
