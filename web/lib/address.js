// IPv4 addresses and prefixes, as the API takes them.

const BYTE = '(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)';
export const PREFIX_PATTERN = `${BYTE}(\\.${BYTE}){3}(/(3[0-2]|[12]?\\d))?`;

/** @param {string} text */
export function isPrefix(text) {
  return new RegExp(`^${PREFIX_PATTERN}$`).test(text);
}

/** @param {string} prefix */
function isMulticast(prefix) {
  return parseInt(prefix, 10) >> 4 === 14;
}

/**
 * Whether it has the form "G", "S G", "(S, G)", "(*, G)" or "S G RP".
 * @param {string} text
 */
export function isQuestion(text) {
  const words = text.split(/[\s,()*]+/).filter(Boolean);
  const groups = words.filter(isMulticast).length;
  return words.length > 0 && words.every(isPrefix) && groups <= 1 && words.length - groups <= 2;
}

/** @param {string} prefix */
export function canBeRp(prefix) {
  const first = parseInt(prefix, 10);
  return !prefix.includes('/') && first > 0 && first < 224;
}

/**
 * Such a peer has its host name in place of an address.
 * @param {Peer} peer
 */
export function lacksAddress(peer) {
  return peer.address === peer.host_name;
}
