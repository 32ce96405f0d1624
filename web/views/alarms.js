// The active alarms of all VRFs, a page at a time.

import {get, getVrfs} from '../lib/api.js';
import {live} from '../lib/poll.js';
import {vrfWords} from '../lib/route.js';
import {ALARM_EVENTS} from '../parts/events.js';
import {ALARM_COLUMNS, VRF_COLUMN} from '../parts/health.js';
import {pager} from '../parts/pager.js';
import {table} from '../parts/table.js';
import {card, heading, link} from '../parts/widgets.js';

const PAGE_ROWS = 100;

/** @type {View} */
export function alarmsView({after}, signal) {
  return [
    heading('Alarms', link(`Earlier alarms${vrfWords('in')}`, 'events', {type: ALARM_EVENTS})),
    live(signal, 2, async () => {
      const [page, vrfs] =
        await Promise.all([get('alarms', {after, limit: PAGE_ROWS, vrf: null}), getVrfs()]);
      const columns = vrfs.length > 1 ? [VRF_COLUMN, ...ALARM_COLUMNS] : ALARM_COLUMNS;
      return card('Active, the oldest first', pager('alarms', {after}, page.next),
        table(columns, page.alarms, after ? 'There are no more.' : 'No alarm is raised.'));
    }),
  ];
}
