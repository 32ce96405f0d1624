// Where the members of a monitor group, or chosen peers, differ in the sources that they announce.

import {isPrefix, lacksAddress} from '../lib/address.js';
import {get, getPeers} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {number, plural} from '../lib/format.js';
import {live, once} from '../lib/poll.js';
import {go, vrfWords} from '../lib/route.js';
import {exportButton} from '../parts/export.js';
import {addressFilter, choices, filterForm, isFiltered} from '../parts/filters.js';
import {matrix} from '../parts/matrix.js';
import {pager} from '../parts/pager.js';
import {peerLink, peerLinks, peerName} from '../parts/peer.js';
import {banner, card, empty, heading, link, muted} from '../parts/widgets.js';

const PAGE_ROWS = 50;
const MOST_NAMED = 5;
const ORDERS = [['Differences first', ''], ['All sources', 'true']];

/** @param {Peer[]} peers @param {string[]} chosen @param {boolean} open */
function peerPicker(peers, chosen, open) {
  const boxes = peers.filter(peer => !lacksAddress(peer)).map(peer => h('label', {},
    h('input', {type: 'checkbox', value: peer.address, checked: chosen.includes(peer.address)}),
    peer.address, muted(h('bdi', {}, peerName(peer)))));
  const status = h('span', {class: 'muted', role: 'status'});
  const form = h('form', {class: 'stack'}, h('div', {class: 'picker'}, boxes),
    h('div', {class: 'actions'}, h('button', {class: 'primary'}, 'Compare these'), status));
  form.addEventListener('submit', event => {
    event.preventDefault();
    const ticked = [...form.querySelectorAll('input')].filter(box => box.checked);
    if (ticked.length < 2) status.textContent = 'Choose two or more peers.';
    else go('compare', {peers: ticked.map(box => box.value).join(',')});
  });
  return h('details', {class: 'card', open}, h('summary', {}, 'Choose peers to compare'), form);
}

/**
 * Names the peers that lack the most.
 * @param {Comparison} page
 */
function lackingLines({peers, entries, next}) {
  const counts = peers.map(member => ({
    ...member, count: entries.filter(row => row.missing_from.includes(member.address)).length,
  })).filter(({count}) => count).sort((a, b) => b.count - a.count);
  const more = counts.length - MOST_NAMED;
  return [
    ...counts.slice(0, MOST_NAMED).map(({address, description, count}) => [
      peerLink(address), description && [' (', h('bdi', {}, description), ')'],
      ` lacks ${next ? 'at least ' : ''}${plural(count, 'source')}.`]),
    more > 0 && `${plural(more, 'more peer lacks', 'more peers lack')} some.`,
  ];
}

/**
 * Takes out the members whose host names have no address, which cannot be compared.
 * @param {Comparison} page @returns {Comparison & {unresolved: string[]}}
 */
function withoutUnresolved(page) {
  return {
    ...page,
    peers: page.peers.filter(peer => isPrefix(peer.address)),
    unresolved: page.peers.map(peer => peer.address).filter(address => !isPrefix(address)),
  };
}

/**
 * The lack of a difference is good news only if all of the peers are heard in full.
 * @param {Comparison} first the first page of differences @param {string[]} unresolved
 * @param {boolean} hasSources @param {boolean} filtered @returns {Verdict}
 */
function summary(first, unresolved, hasSources, filtered) {
  const {peers, entries, next, complete} = first;
  const down = peers.filter(peer => peer.state !== 'established').map(peer => peer.address);
  const doubts = [
    down.length > 0 && ['There is no session with ', peerLinks(down), '. Such a peer keeps its ',
      'sources for the SA hold time, and then lacks them all.'],
    !complete && 'This comparison is not complete. A peer has sent more than msdpd keeps, so it ' +
      'may seem to lack what it has, and a difference may be missing.',
    unresolved.length > 0 &&
      ['A member without an address is not compared: ', peerLinks(unresolved), '.'],
    peers.length < 2 && 'A comparison needs two or more peers that have an address.',
  ].filter(Boolean);
  const source = filtered ? 'matching source' : 'source';
  if (entries.length) {
    const count = plural(entries.length, `${source} differs`, `${source}s differ`);
    const title = next ? `Over ${count}` : count;
    return {tone: 'warn', title, lines: [...lackingLines(first), ...doubts]};
  }
  if (doubts.length) return {tone: 'warn', title: 'No difference is seen', lines: doubts};
  if (!hasSources) return {tone: 'idle', title: `No ${source} is announced`, lines: []};
  const title = `All ${number(peers.length)} peers announce the same ${source}s`;
  return {tone: 'good', title, lines: []};
}

/** @param {Query} asked @param {Query} query @param {boolean} filtered */
async function comparison(asked, {all, after}, filtered) {
  /** @param {Query} more */
  const read = async more =>
    withoutUnresolved(await get('compare', {...asked, limit: PAGE_ROWS, ...more}));
  const first = await read({});
  const page = all || after ? await read({all, after}) : first;
  // The sources on which all agree fill up the last page of differences.
  const rest = all || page.next ? null : await read({all: 'true'});
  const agreed = rest ? rest.entries.filter(row => !row.missing_from.length) : [];
  const rows = [...page.entries, ...agreed];
  return [
    banner(summary(first, first.unresolved, rows.length > 0 || Boolean(after), filtered)),
    rows.length > 0 || after ? card(`Sources against ${plural(page.peers.length, 'peer')}`,
      pager('compare', {...asked, all, after}, page.next),
      rows.length ? matrix(rows, page.peers) : empty('There are no more.'),
      Boolean(rest?.next) && empty(['Not all of the sources on which they agree are shown. ',
        link('See all sources', 'compare', {...asked, all: 'true'})])) : null,
  ];
}

/**
 * Without a choice in the URL, it is the first monitor group, or the first that has `member`.
 * @param {Record<string, string>} query @param {MonitorGroup[]} groups @returns {Query}
 */
function comparedPeers({peers, monitor_group: name, member}, groups) {
  if (peers) return {peers};
  const group = groups.find(({members}) => members.some(({address}) => address === member));
  return {monitor_group: name || (group || groups[0])?.name};
}

/** @param {Record<string, string>} query @param {AbortSignal} signal */
async function controlsAndTable(query, signal) {
  /** @type {[{monitor_groups: MonitorGroup[]}, Peer[]]} */
  const [{monitor_groups: groups}, peers] = await Promise.all([get('monitor-groups'), getPeers()]);
  const compared = comparedPeers(query, groups);
  const picker = peers.length > 1 &&
    peerPicker(peers, (query.peers || '').split(','), !isFiltered(compared));
  if (!isFiltered(compared)) {
    return [banner({tone: 'idle', title: 'No monitor group is configured', lines: [
      ['To watch whether your RPs agree, add ',
        h('code', {}, `ip msdp${vrfWords('vrf')} monitor-group NAME PEER`),
        ' for each. You can also compare any two or more peers.']]}), picker];
  }
  const filter = addressFilter({...query, peer: null});
  const asked = {...compared, ...filter};
  const all = query.all === 'true' ? 'true' : null;
  return [
    h('div', {class: 'actions'},
      groups.length > 0 && [muted('Monitor group'), choices('compare',
        {...filter, monitor_group: compared.monitor_group, all}, 'monitor_group',
        groups.map(({name}) => [name, name]))],
      choices('compare', {...asked, all}, 'all', ORDERS),
      exportButton('Export CSV', 'compare', {...asked, all})),
    picker,
    filterForm('compare', filter, {...compared, all}, ['peer']),
    live(signal, 5, () => comparison(asked, {all, after: query.after}, isFiltered(filter))),
  ];
}

/** @type {View} */
export function compareView(query, signal) {
  return [heading('Compare'), once(signal, () => controlsAndTable(query, signal))];
}
