// A picture of this speaker and its peers, with a frame around each mesh or monitor group.

import {svg} from '../lib/dom.js';
import {number, shortened} from '../lib/format.js';
import {href} from '../lib/route.js';
import {groupsOf, isDown, peerName, peerTone} from './peer.js';
import {card} from './widgets.js';

/** @typedef {{groups: string, peers: Peer[], top: number, height: number, side: number}} Cluster */
/** @typedef {{width: number, hub: number, hubWidth: number, sides: number[]}} Plan */

const MOST_PEERS = 24;
const NODE = {width: 200, height: 44, pitch: 52};
const FRAME = {title: 24, margin: 8};
/** @type {Plan} */
const WIDE = {width: 860, hub: 430, hubWidth: 150, sides: [650, 10]};
/** @type {Plan} */
const NARROW = {width: 340, hub: 50, hubWidth: 100, sides: [132]};

/**
 * Peers with the same groups stand together, and others alone.
 * @param {Peer[]} peers
 */
function clustersOf(peers) {
  /** @type {Map<string, {groups: string, peers: Peer[]}>} */
  const clusters = new Map();
  for (const peer of peers) {
    const groups = groupsOf(peer);
    const key = groups || peer.address;
    const cluster = clusters.get(key) || {groups, peers: []};
    cluster.peers.push(peer);
    clusters.set(key, cluster);
  }
  return [...clusters.values()].sort((a, b) => b.peers.length - a.peers.length);
}

/**
 * Puts each cluster on the shorter side, and centres both sides.
 * @param {Peer[]} peers @param {Plan} plan
 */
function arrange(peers, plan) {
  const heights = plan.sides.map(() => FRAME.margin);
  const clusters = clustersOf(peers).map(cluster => {
    const side = heights.indexOf(Math.min(...heights));
    const size = cluster.peers.length * NODE.pitch + (cluster.groups ? FRAME.title : 0);
    const top = heights[side];
    heights[side] += size + (cluster.groups ? FRAME.margin : 0);
    return {...cluster, side, top, height: size};
  });
  const height = Math.max(...heights, 2 * NODE.pitch);
  clusters.forEach(cluster => cluster.top += (height - heights[cluster.side]) / 2);
  return {clusters, height};
}

/** @param {Peer} peer @param {number} x @param {number} y */
function node(peer, x, y) {
  const label = [peer.address, peerName(peer), peer.state].filter(Boolean).join(', ');
  return svg('a', {href: href(`peers/${peer.address}`), class: `node ${peerTone(peer)}`},
    svg('title', {}, label),
    svg('rect', {x, y, width: NODE.width, height: NODE.height, rx: 8}),
    svg('circle', {cx: x + 15, cy: y + NODE.height / 2, r: 4}),
    svg('text', {x: x + 28, y: y + 19}, shortened(peer.address, 20)),
    svg('text', {x: x + 28, y: y + 35, class: 'note'}, shortened(peerName(peer) || peer.state)));
}

/** @param {Cluster} cluster @param {Plan} plan @param {number} middle */
function drawCluster({groups, peers, top, height, side}, plan, middle) {
  const x = plan.sides[side];
  const from = plan.hub + (side ? -plan.hubWidth : plan.hubWidth) / 2;
  const to = side ? x + NODE.width : x;
  const bend = (from + to) / 2;
  return [
    groups && svg('g', {class: 'mesh'},
      svg('rect', {x: x - FRAME.margin, y: top, width: NODE.width + 2 * FRAME.margin, height,
        rx: 12}),
      svg('text', {x: x + 2, y: top + 16}, shortened(groups))),
    peers.map((peer, at) => {
      const y = top + (groups ? FRAME.title : 0) + at * NODE.pitch;
      const end = y + NODE.height / 2;
      const d = `M${from} ${middle}C${bend} ${middle} ${bend} ${end} ${to} ${end}`;
      return [svg('path', {d, class: peerTone(peer)}), node(peer, x, y)];
    }),
  ];
}

/** @param {string?} originator @param {Plan} plan @param {number} middle */
function drawHub(originator, {hub, hubWidth}, middle) {
  return svg('g', {class: 'hub'},
    svg('rect', {x: hub - hubWidth / 2, y: middle - 28, width: hubWidth, height: 56, rx: 12}),
    svg('text', {x: hub, y: middle - 3}, 'msdpd'),
    svg('text', {x: hub, y: middle + 14, class: 'note'}, originator));
}

/** @param {string?} originator @param {Peer[]} peers */
export function topologyCard(originator, peers) {
  const plan = matchMedia('(max-width: 760px)').matches ? NARROW : WIDE;
  const shown = peers.length <= MOST_PEERS ? peers :
    [...peers.filter(isDown), ...peers.filter(peer => !isDown(peer))].slice(0, MOST_PEERS);
  const {clusters, height} = arrange(shown, plan);
  const note = shown.length < peers.length ?
    `${shown.length} of ${number(peers.length)}, those that are down first` :
    'a dashed line has no session';
  const viewBox = `0 0 ${plan.width} ${height}`;
  return card('Topology', note, svg('svg', {class: 'topology', viewBox},
    clusters.map(cluster => drawCluster(cluster, plan, height / 2)),
    drawHub(originator, plan, height / 2)));
}
