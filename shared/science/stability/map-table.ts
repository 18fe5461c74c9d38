// Lists the contact maps of a circuit one by one, for levels.ts.
//
// A map is written as a few terms, one for each group of neighbouring contacts. A term is the
// contacts that the map has from that group. The same terms recur in many maps, so a sequence's
// energy for each is summed only once.

import {
  type Circuit,
  contactAt,
  foldsAt,
  LEAF,
  NO_FOLDS,
  rootOf,
  withAt,
  withoutAt,
} from './circuit.js';

/** Larger groups would make fewer terms for each map, but too many distinct terms for the cache. */
const CONTACTS_IN_A_GROUP = 20;
/** The kernel adds a map's terms in blocks of this many. */
const TERMS_IN_A_BLOCK = 4;
/** There is no table beyond these sizes: it would be slow, or take much memory. */
const MOST_TERMS = 2 ** 18;
const MOST_WORDS = 2 ** 24;

/** Term 0 has no contacts. The next terms are the circuit's single contacts, and then come the sums. */
export interface MapTable {
  /** Two terms for each sum: an earlier term, and a single contact. */
  sums: Int32Array;
  /** A map is its number of folds, and then its terms. Term 0 fills what it does not need. */
  maps: Int32Array;
  /** The length of each map. */
  mapWords: number;
}

const groupOf = (contact: number): number => Math.floor(contact / CONTACTS_IN_A_GROUP);

export function mapWordsOf({ contacts }: Circuit): number {
  const groups = groupOf(Math.max(0, contacts.length - 1)) + 1;
  return 1 + TERMS_IN_A_BLOCK * Math.ceil(groups / TERMS_IN_A_BLOCK);
}

/** Undefined if the table would be too large. Of two maps, that with the earlier contact comes first. */
export function mapTableOf(circuit: Circuit, mapCount: number): MapTable | undefined {
  const { nodes, contacts } = circuit;
  const mapWords = mapWordsOf(circuit);
  const words = mapCount * mapWords;
  if (words > MOST_WORDS || contacts.length >= MOST_TERMS) return undefined;
  const maps = new Int32Array(new SharedArrayBuffer(4 * words));
  const sums: number[] = [];
  // For each term, the term with one more contact of its group, or 0 until that is needed.
  const extended = new Int32Array(MOST_TERMS * CONTACTS_IN_A_GROUP);
  const map = new Int32Array(mapWords);
  let terms = 1 + contacts.length;
  let filled = 0;

  const termWith = (term: number, contact: number): number => {
    if (term === 0) return 1 + contact;
    const at = term * CONTACTS_IN_A_GROUP + (contact % CONTACTS_IN_A_GROUP);
    if (extended[at] === 0 && ++terms <= MOST_TERMS) {
      extended[at] = terms - 1;
      sums.push(term, 1 + contact);
    }
    return extended[at];
  };
  const listBelow = (top: number): void => {
    let node = top;
    for (; contactAt(nodes, node) !== LEAF; node = withoutAt(nodes, node)) {
      const word = 1 + groupOf(contactAt(nodes, node));
      const before = map[word];
      map[word] = termWith(before, contactAt(nodes, node));
      listBelow(withAt(nodes, node));
      map[word] = before;
    }
    if (node === NO_FOLDS) return;
    map[0] = foldsAt(nodes, node);
    for (let word = 0; word < mapWords; word++) maps[filled++] = map[word];
  };
  listBelow(rootOf(circuit));
  return terms > MOST_TERMS ? undefined : { sums: Int32Array.from(sums), maps, mapWords };
}

/** The contacts of the map that begins at `start`, in order, as indices into the circuit's contacts. */
export function contactsOfMap(
  { sums, maps, mapWords }: MapTable,
  contactCount: number,
  start: number,
): number[] {
  const contacts: number[] = [];
  for (let word = start + mapWords - 1; word > start; word--) {
    let term = maps[word];
    for (; term > contactCount; term = sums[2 * (term - contactCount - 1)]) {
      contacts.push(sums[2 * (term - contactCount - 1) + 1] - 1);
    }
    if (term > 0) contacts.push(term - 1);
  }
  return contacts.reverse();
}
