// Says which speaker this is, when it is unreachable, and when it needs a token.

import {connection, get, getVrfs, hasToken, setToken} from '../lib/api.js';
import {find, h, patch} from '../lib/dom.js';
import {timeOfDay} from '../lib/format.js';
import {repeat} from '../lib/poll.js';
import {here} from '../lib/route.js';
import {setTabAlarms, setTabUnknown} from './tab.js';
import {showVrfs} from './vrf-bar.js';
import {badge} from './widgets.js';

const HIDDEN_POLL_MS = 10000;
const token = /** @type {HTMLInputElement} */ (find('#unlock input'));
let lastAnswer = 0;

/** @param {boolean} locked */
function setLocked(locked) {
  find('#unlock').hidden = !locked;
  find('main').hidden = find('#vrf-bar').hidden = locked;
}

function showUp() {
  lastAnswer = Date.now();
  document.body.classList.remove('stale');
  patch(find('#outage'), null);
}

function showDown() {
  document.body.classList.add('stale');
  setTabUnknown('UNREACHABLE');
  patch(find('#speaker'), badge('bad', 'Unreachable'));
  patch(find('#outage'), [
    h('strong', {}, 'The daemon does not answer. '),
    lastAnswer > 0 && `What you see is from ${timeOfDay(lastAnswer)}. `, 'Trying again…']);
}

function showLocked() {
  showUp();
  setTabUnknown('LOCKED');
  patch(find('#speaker'), badge('idle', 'Locked'));
  if (!find('#unlock').hidden) return;
  setLocked(true);
  patch(find('#refused'), hasToken() && 'The daemon refused that token.');
  token.focus();
}

async function showSpeaker() {
  const vrfs = await getVrfs();
  setLocked(false);
  setTabAlarms(vrfs);
  /** @type {Stats?} */
  const stats = showVrfs(vrfs) ? await get('stats') : null;
  if (stats && stats.vrf !== here().vrf) return;
  patch(find('#speaker'), badge('good', stats?.originator_id || 'Connected'));
}

/** For when another VRF has been chosen. If this fails, the next poll tries again. */
export function showOtherSpeaker() {
  showVrfs();
  if (find('#speaker .good')) patch(find('#speaker'), badge('good', 'Connected'));
  showSpeaker().catch(() => null);
}

/** @param {() => void} onUnlock */
export function startConnectionStatus(onUnlock) {
  connection.addEventListener('up', showUp);
  connection.addEventListener('down', showDown);
  connection.addEventListener('locked', showLocked);
  find('#unlock').addEventListener('submit', async event => {
    event.preventDefault();
    setToken(token.value.trim());
    token.value = '';
    await showSpeaker().then(onUnlock, () => {
      patch(find('#refused'), !find('#outage').hasChildNodes() && 'The daemon refused that token.');
    });
  });
  repeat(new AbortController().signal, 3, showSpeaker);
  // The views rest while the tab is hidden, which is when its title matters most.
  setInterval(() => {
    if (document.hidden) showSpeaker().catch(() => setTabUnknown('UNREACHABLE'));
  }, HIDDEN_POLL_MS);
}
