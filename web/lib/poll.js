// Keeps parts of the page fresh for as long as their view is shown.

import {NoAccess, Problem} from './api.js';
import {h, nodes, patch} from './dom.js';
import {here} from './route.js';

export const RETRY_SECONDS = 2;
const REST_PER_WORK = 100;
const REST_PER_QUERY = 10;
const LONGEST_REST_MS = 120000;

/** @param {number} seconds */
function sleep(seconds) {
  return new Promise(resolve => setTimeout(resolve, seconds * 1000));
}

async function untilVisible() {
  if (!document.hidden) return;
  await new Promise(resolve => {
    document.addEventListener('visibilitychange', resolve, {once: true});
  });
}

/**
 * For queries of the history, which may be slow: the longer one took, the longer the rest after it.
 * @param {number} seconds the shortest rest @returns {Pace}
 */
export function pace(seconds) {
  return workMs => Math.max(seconds, Math.min(workMs * REST_PER_QUERY, LONGEST_REST_MS) / 1000);
}

/**
 * @param {AbortSignal} signal @param {number | Pace} seconds @param {() => Promise<void>} job
 * @param {(problem: Problem) => void} [onProblem]
 */
export async function repeat(signal, seconds, job, onProblem) {
  while (!signal.aborted) {
    const start = performance.now();
    const rest = () => typeof seconds === 'number' ? seconds : seconds(performance.now() - start);
    const wait = await job().then(rest, error => {
      if (error instanceof NoAccess) return RETRY_SECONDS;
      if (!(error instanceof Problem)) throw error;
      if (onProblem) onProblem(error);
      return rest();
    });
    await sleep(wait);
    await untilVisible();
  }
}

/**
 * Limits the load on the daemon: the longer an answer took, the longer it is reused in its VRF.
 * @template Answer
 * @param {(vrf: string) => Promise<Answer>} ask
 */
export function throttled(ask) {
  /** @type {{vrf: string, answer: Promise<Answer>, until: number} | undefined} */
  let kept;
  return () => {
    const start = performance.now();
    const {vrf} = here();
    if (kept && kept.vrf === vrf && start < kept.until) return kept.answer;
    const asked = kept = {vrf, answer: ask(vrf), until: Infinity};
    asked.answer.then(() => {
      asked.until = start + Math.min((performance.now() - start) * REST_PER_WORK, LONGEST_REST_MS);
    }, () => asked.until = 0);
    return asked.answer;
  };
}

export function loading() {
  return h('p', {class: 'empty loading'}, 'Waiting for the daemon…');
}

/** @param {Error} problem */
export function failed(problem) {
  return h('p', {class: 'notice bad', role: 'alert'}, `The daemon says: ${problem.message}`);
}

/**
 * Puts the daemon's error in place of one part, so that the rest of a view is still shown.
 * @param {Promise<Child>} part @returns {Promise<Child>}
 */
export function orProblem(part) {
  return part.catch(error => error instanceof Problem ? failed(error) : Promise.reject(error));
}

/**
 * An element that shows what `render` gives. While the daemon is unreachable it stays as it is.
 * @param {AbortSignal} signal @param {number | Pace} seconds @param {() => Promise<Child>} render
 */
export function live(signal, seconds, render) {
  const region = h('div', {class: 'stack'}, loading());
  repeat(signal, seconds, async () => patch(region, await render()),
    problem => patch(region, failed(problem)));
  return region;
}

/**
 * An element that is filled only once, for forms, whose input a refresh would disturb.
 * @param {AbortSignal} signal @param {() => Promise<Child>} render
 */
export function once(signal, render) {
  const region = h('div', {class: 'stack'}, loading());
  const done = new AbortController();
  signal.addEventListener('abort', () => done.abort());
  repeat(done.signal, RETRY_SECONDS, async () => {
    region.replaceChildren(...nodes(await render()));
    done.abort();
  }, problem => patch(region, failed(problem)));
  return region;
}
