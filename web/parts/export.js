// Saves a list as a file. A plain link would not carry the token.

import {request} from '../lib/api.js';
import {h, patch} from '../lib/dom.js';
import {instant} from '../lib/range.js';
import {DEFAULT_VRF, here} from '../lib/route.js';

// The browser may read the file some time after the click.
const KEEP_MS = 60000;

/** @param {string} route @param {Query} filter */
async function download(route, filter) {
  const at = instant(String(filter.at || ''));
  const {vrf} = here();
  const name = route.replace(/\//g, '-') + (vrf === DEFAULT_VRF ? '' : `-${vrf}`);
  const response = await request(`${route}/export`, {...filter, at, format: 'csv'});
  const url = URL.createObjectURL(await response.blob());
  h('a', {href: url, download: `${name}.csv`}).click();
  setTimeout(() => URL.revokeObjectURL(url), KEEP_MS);
  return response.headers.has('Msdp-History-Gaps') && 'The file may lack some entries.';
}

/** @param {string} label @param {string} route @param {Query} filter */
export function exportButton(label, route, filter) {
  const status = h('span', {class: 'muted', role: 'status'});
  const button = h('button', {type: 'button'}, label);
  let busy = false;
  button.addEventListener('click', () => {
    if (busy) return;
    busy = true;
    patch(status, 'Exporting…');
    download(route, filter)
      .then(note => patch(status, note), error => patch(status, `Export failed: ${error.message}`))
      .finally(() => busy = false);
  });
  return [status, button];
}
