// All active alarms, a page at a time.

import {get} from '../lib/api.js';
import {live} from '../lib/poll.js';
import {ALARM_EVENTS} from '../parts/events.js';
import {ALARM_COLUMNS} from '../parts/health.js';
import {pager} from '../parts/pager.js';
import {table} from '../parts/table.js';
import {card, heading, link} from '../parts/widgets.js';

const PAGE_ROWS = 100;

/** @type {View} */
export function alarmsView({after}, signal) {
  return [
    heading('Alarms', link('Earlier alarms', 'events', {type: ALARM_EVENTS})),
    live(signal, 2, async () => {
      const page = await get('alarms', {after, limit: PAGE_ROWS});
      return card('Active, the oldest first', pager('alarms', {after}, page.next),
        table(ALARM_COLUMNS, page.alarms, after ? 'There are no more.' : 'No alarm is raised.'));
    }),
  ];
}
