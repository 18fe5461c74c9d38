// The slide: a pull move that starts from its tail. The chain cuts out a bulge (see rings.ts),
// slides along its own path, and forms a new bulge further on. Each place for the new bulge is
// tried in order, so one move can carry a guest several sites along the chain.
//
//       1 ─ 2                            3 ─ 4
//       │   │               ──►          │   │
//       0   3 ─ 4 ─ 5            0 ─ 1 ─ 2   5

import { spend } from '../effort';
import { BULGE_SITES, bulgeSite, RINGS_OF_A_BOND } from '../rings';
import { NEIGHBOURS } from '../variant';
import { allowanceIn, below, draw, senseIn, temperature } from './chance';
import {
  areNeighbours,
  Cell,
  CELL_SHIFT,
  directionBetween,
  fieldAt,
  crossTerm,
  stepOf,
} from './field';
import {
  companionOf,
  costIn,
  costOn,
  guestOf,
  ownerKindIn,
  cheapestSeating,
  ownerOf,
} from './occupants';
import { cellOf, exists, FIRST, kindOf, lastTag, NOBODY, priceOf, Tag } from './residues';
import { destinations, tryStretch } from './stretch';

declare const STEPS_PER_SLID_SITE: i32;
const FULL: i32 = 1 << 24;
declare const LONGEST_SLIDE: i32;
/**
 * A slide is given up once its estimate exceeds the allowance by this many times the temperature.
 */
declare const HOPELESS_SLIDE: i32;

/**
 * Whether the chain stays joined if a bulge that starts at `tail` is cut out. Branch-free, to test
 * many draws quickly.
 */
// @inline
export function canSlide(tail: Tag, sense: i32): bool {
  const beyond = tail + BULGE_SITES * sense;
  const behind = tail - sense;
  const hasShortCut = areNeighbours(
    cellOf(select(behind, tail, exists(behind))),
    cellOf(min(max(beyond, FIRST), lastTag)),
  );
  return (i32(exists(beyond)) & (i32(hasShortCut) | i32(!exists(behind)))) != 0;
}

/**
 * Site number `place` of a random bulge in the bond from `cell` to the residue `next`. If the chain
 * ends before `next`, the site is a random neighbour of `last`.
 */
// @inline
function bulgeCell(cell: Cell, next: Tag, place: i32, last: Cell, choices: u32): Cell {
  if (!exists(next)) return last + stepOf(below(rotl(choices, 8 * place), NEIGHBOURS));
  const ring = below(choices, RINGS_OF_A_BOND);
  return cell + (i32(bulgeSite(directionBetween(cell, cellOf(next)), ring, place)) << CELL_SHIFT);
}

/**
 * Returns whether a slide was accepted. `canSlide` must hold. A running estimate of the cost picks
 * the slides that `tryStretch` then judges exactly. The estimate includes `crossTerm` only for
 * cells that are consecutive in the chain, which is most of the correction.
 */
// @inline
export function trySlide(tail: Tag, bits: u32): bool {
  const sense = senseIn(bits);
  const allowance = allowanceIn(bits);
  const promising = allowance + temperature;
  const hopeless = allowance + HOPELESS_SLIDE * temperature;
  let choices = draw();

  // The kind of the owner of the latest cell visited, before and after the move.
  let before = 0;
  let after = 0;
  let estimate = 0;
  for (let k = 0; k < BULGE_SITES; k++) {
    const cell = cellOf(tail + k * sense);
    const was = kindOf(ownerOf(cell));
    const left = kindOf(companionOf(cell, tail + k * sense));
    estimate += fieldAt(cell, left) - costOn(cell);
    if (k > 0) estimate += crossTerm(before, after, was, left);
    before = was;
    after = left;
  }

  for (let slid = 1, follower = tail; slid <= LONGEST_SLIDE; slid++, follower += sense) {
    spend(STEPS_PER_SLID_SITE);
    const leader = follower + BULGE_SITES * sense;
    const cell = cellOf(leader);
    const was = kindOf(ownerOf(cell));
    const seating = cheapestSeating(cell, follower, companionOf(cell, leader));
    destinations[slid - 1] = cell;
    estimate +=
      costIn(seating) - costOn(cell) + crossTerm(before, after, was, ownerKindIn(seating));
    before = was;
    after = ownerKindIn(seating);

    const next = leader + sense;
    let total = estimate;
    let unplaced = 0;
    for (let k = 0, bulge = cell, oldKind = before, newKind = after; k < BULGE_SITES; k++) {
      const residue = follower + (k + 1) * sense;
      destinations[slid + k] = bulge = bulgeCell(cell, next, k, bulge, choices);
      const residentKind = kindOf(ownerOf(bulge));
      const bulging = cheapestSeating(bulge, residue, ownerOf(bulge));
      total += costIn(bulging) - fieldAt(bulge, residentKind);
      total += crossTerm(oldKind, newKind, residentKind, ownerKindIn(bulging));
      total += select(FULL, 0, guestOf(bulge) != NOBODY);
      unplaced += priceOf(residue);
      oldKind = residentKind;
      newKind = ownerKindIn(bulging);
    }
    if (total <= promising && tryStretch(tail, sense, slid + BULGE_SITES, allowance)) return true;

    if (!exists(next) || estimate + unplaced > hopeless) break;
    choices = rotl(choices, 4);
  }
  return false;
}
