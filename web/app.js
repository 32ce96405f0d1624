// Shows the view that the URL names.

import {find, nodes} from './lib/dom.js';
import {go, here, href} from './lib/route.js';
import {showOtherSpeaker, startConnectionStatus} from './parts/connection.js';
import {setTabView} from './parts/tab.js';
import {startTheme} from './parts/theme.js';
import {startVrfSelector} from './parts/vrf-bar.js';
import {empty, heading, link} from './parts/widgets.js';
import {alarmsView} from './views/alarms.js';
import {cacheView} from './views/cache.js';
import {compareView} from './views/compare.js';
import {eventsView} from './views/events.js';
import {overviewView} from './views/overview.js';
import {peerView} from './views/peer.js';
import {peersView} from './views/peers.js';
import {timelineView} from './views/timeline.js';
import {vrfsView} from './views/vrfs.js';
import {watchesView} from './views/watches.js';
import {whyView} from './views/why.js';

/** @type {Map<string, View>} */
const VIEWS = new Map([
  ['', overviewView], ['peers', peersView], ['cache', cacheView], ['why', whyView],
  ['events', eventsView], ['alarms', alarmsView], ['watches', watchesView],
  ['compare', compareView], ['timeline', timelineView], ['vrfs', vrfsView],
]);

const main = find('main');
const ask = /** @type {HTMLInputElement} */ (find('#ask input'));
let shown = new AbortController();
let shownVrf = here().vrf;

/** @type {View} */
function missingView() {
  return [heading('No such page'), empty(link('Go to the overview', ''))];
}

/** @param {string} current */
function showTabs(current) {
  for (const tab of document.querySelectorAll('.bar a')) {
    const [name] = (tab.getAttribute('href') || '').slice('#/'.length).split('?');
    tab.setAttribute('href', href(name));
    if (tab.matches('nav a')) tab.setAttribute('aria-current', name === current ? 'page' : 'false');
  }
}

function show() {
  const {name, subject, query} = here();
  const view = name === 'peers' && subject ? peerView : VIEWS.get(name) || missingView;
  shown.abort();
  shown = new AbortController();
  main.replaceChildren(...nodes(view(query, shown.signal, subject)));
  setTabView(find('main h1').textContent || '');
  showTabs(['alarms', 'vrfs'].includes(name) ? '' : name);
}

function navigate() {
  if (shownVrf !== here().vrf) showOtherSpeaker();
  shownVrf = here().vrf;
  show();
  window.scrollTo(0, 0);
  // The arrow keys step through the VRFs only while the selector keeps the focus.
  if (document.activeElement === find('#vrf select')) return;
  const first = /** @type {HTMLElement?} */ (main.querySelector('[autofocus]'));
  (first || main).focus({preventScroll: true});
}

window.addEventListener('hashchange', navigate);
find('#skip').addEventListener('click', () => main.focus());
find('#ask').addEventListener('submit', event => {
  event.preventDefault();
  go('why', {q: ask.value.trim()});
  ask.value = '';
});
document.addEventListener('keydown', event => {
  if (event.key === '/' && !event.ctrlKey && !(event.target instanceof HTMLInputElement)) {
    event.preventDefault();
    ask.focus();
  }
});

startTheme();
startVrfSelector();
startConnectionStatus(navigate);
show();
