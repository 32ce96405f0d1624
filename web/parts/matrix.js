// Sources against the peers that announce them. A phone has no room for a column for each peer, so
// there a row names the peers that lack its source.

import {h} from '../lib/dom.js';
import {shortened} from '../lib/format.js';
import {href} from '../lib/route.js';
import {peerLinks} from './peer.js';
import {ago, groupLink, muted, orDash, whyLink} from './widgets.js';

const MOST_LEVEL_TITLES = 6;

/** @param {Member} member */
function memberTitle({address, description, state}) {
  const title = [address, description, state].filter(Boolean).join(', ');
  const note = state === 'established' ? muted(h('bdi', {}, shortened(description || '', 18))) :
    h('span', {class: 'down'}, 'no session');
  return h('th', {scope: 'col', class: 'member'},
    h('a', {href: href(`peers/${address}`), title}, address, note));
}

/** @param {Difference} row @param {Member[]} members */
function matrixRow(row, members) {
  const missing = new Set(row.missing_from);
  const cells = members.map(({address}) => missing.has(address) ?
    h('td', {class: 'member lacks', title: `${address} lacks it`}, '✕') :
    h('td', {class: 'member', title: `${address} announces it`}, '✓'));
  return h('tr', {class: missing.size > 0 && 'differs'},
    h('td', {'data-title': 'Group', class: 'group'}, groupLink(row.group, row.group_name)),
    h('td', {'data-title': 'Source'}, whyLink(row.source, `${row.source} ${row.group}`)),
    cells,
    h('td', {'data-title': 'Missing from', class: 'lacking'},
      missing.size ? peerLinks(row.missing_from) : muted('None')),
    h('td', {'data-title': 'Differs since', class: 'number'}, orDash(ago(row.since))));
}

/** @param {Difference[]} rows @param {Member[]} members */
export function matrix(rows, members) {
  const crowded = members.length > MOST_LEVEL_TITLES ? ' crowded' : '';
  return h('div', {class: `table wide matrix${crowded}`}, h('table', {},
    h('thead', {}, h('tr', {},
      h('th', {scope: 'col', class: 'group'}, 'Group'), h('th', {scope: 'col'}, 'Source'),
      members.map(memberTitle), h('th', {scope: 'col', class: 'number'}, 'Differs since'))),
    h('tbody', {}, rows.map(row => matrixRow(row, members)))));
}
