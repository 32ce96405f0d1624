// The groups, sources and RPs with the most entries.

import {get} from '../lib/api.js';
import {h} from '../lib/dom.js';
import {number} from '../lib/format.js';
import {throttled} from '../lib/poll.js';
import {bar, card, columns, empty, groupLink} from './widgets.js';

const TITLES = {group: 'Top groups', source: 'Top sources', rp: 'Top RPs'};

// Each count reads the whole cache.
const allCounts = throttled(async vrf => {
  /** @type {Counts[]} */
  const answers = [];
  for (const by of Object.keys(TITLES)) answers.push(await get('counts', {by, limit: 5, vrf}));
  return answers;
});

/** @param {Counts} answer */
function topCard({by, distinct, counts}) {
  const bars = counts.map(row =>
    bar(groupLink(row[by], row.group_name), number(row.sa_count),
      row.sa_count / counts[0].sa_count, 'info'));
  return card(TITLES[by], `of ${number(distinct)}`,
    bars.length ? h('ul', {}, bars) : empty('The cache is empty.'));
}

export async function topCards() {
  return columns((await allCounts()).map(topCard));
}
