// All VRFs, those in trouble first.

import {getVrfs} from '../lib/api.js';
import {number} from '../lib/format.js';
import {live} from '../lib/poll.js';
import {searchForm} from '../parts/filters.js';
import {numberedPager} from '../parts/pager.js';
import {table} from '../parts/table.js';
import {troubleOf, vrfLink, vrfTone, worstFirst} from '../parts/vrf.js';
import {badge, card, heading, link} from '../parts/widgets.js';

const PAGE_ROWS = 50;

/** @type {Column<Vrf>[]} */
const COLUMNS = [
  ['VRF', vrf => vrfLink(vrf.name)],
  ['State', vrf => badge(vrfTone(vrf), troubleOf(vrf) || 'up')],
  ['Why it is down', vrf => vrf.problem, 'prose'],
  ['Peers up', ({name, established, peers}) =>
    link(`${number(established)} of ${number(peers)}`, 'peers', {vrf: name}), 'number'],
  ['SA cache', vrf => link(number(vrf.sa_count), 'cache', {vrf: vrf.name}), 'number'],
];

/** @type {View} */
export function vrfsView({q: search = '', page}, signal) {
  return [
    heading('VRFs', search && link('Show all', 'vrfs'),
      searchForm('vrfs', {q: search}, 'Search the VRFs', 'Name or state')),
    live(signal, 3, async () => {
      const found = (await getVrfs()).filter(vrf =>
        `${vrf.name} ${troubleOf(vrf) || 'up'}`.toLowerCase().includes(search.toLowerCase()));
      const {rows, links} = numberedPager('vrfs', {q: search, page}, worstFirst(found), PAGE_ROWS);
      return card('Those in trouble first', links, table(COLUMNS, rows, 'No VRF matches.'));
    }),
  ];
}
