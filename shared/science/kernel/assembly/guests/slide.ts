// A pull move, made from its tail: the chain takes a short cut that frees the sites of one bulge,
// slides along itself, and bulges out further on. Every place to bulge is tried in turn, so a guest
// can travel along the chain in one move.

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
  interplay,
  stepOf,
} from './field';
import { companionOf, costIn, costOn, guestOf, laneIn, offerFor, ownerOf } from './occupants';
import { cellOf, exists, FIRST, laneOf, lastTag, NOBODY, priceOf, Tag } from './residues';
import { destinations, tryStretch } from './stretch';

declare const STEPS_PER_SLID_SITE: i32;
const FULL: i32 = 1 << 24;
declare const LONGEST_SLIDE: i32;
/** In temperatures above the allowance: the estimate at which a slide is given up. */
declare const HOPELESS_SLIDE: i32;

/** Takes no branch, so that many candidates can be sifted quickly. */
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

/** Site `place` of a bulge from `cell` in the bond to `next`. At the chain's end, it is any step from `last`. */
// @inline
function bulgeCell(cell: Cell, next: Tag, place: i32, last: Cell, choices: u32): Cell {
  if (!exists(next)) return last + stepOf(below(rotl(choices, 8 * place), NEIGHBOURS));
  const ring = below(choices, RINGS_OF_A_BOND);
  return cell + (i32(bulgeSite(directionBetween(cell, cellOf(next)), ring, place)) << CELL_SHIFT);
}

/**
 * `canSlide` must hold. The estimate knows only the interplay of cells that follow each other in the
 * chain, which is most of it.
 */
// @inline
export function trySlide(tail: Tag, bits: u32): bool {
  const sense = senseIn(bits);
  const allowance = allowanceIn(bits);
  const promising = allowance + temperature;
  const hopeless = allowance + HOPELESS_SLIDE * temperature;
  let choices = draw();

  // The owner's lane of the latest cell, before and after the move.
  let before = 0;
  let after = 0;
  let estimate = 0;
  for (let k = 0; k < BULGE_SITES; k++) {
    const cell = cellOf(tail + k * sense);
    const was = laneOf(ownerOf(cell));
    const left = laneOf(companionOf(cell, tail + k * sense));
    estimate += fieldAt(cell, left) - costOn(cell);
    if (k > 0) estimate += interplay(before, after, was, left);
    before = was;
    after = left;
  }

  for (let slid = 1, follower = tail; slid <= LONGEST_SLIDE; slid++, follower += sense) {
    spend(STEPS_PER_SLID_SITE);
    const leader = follower + BULGE_SITES * sense;
    const cell = cellOf(leader);
    const was = laneOf(ownerOf(cell));
    const offer = offerFor(cell, follower, companionOf(cell, leader));
    destinations[slid - 1] = cell;
    estimate += costIn(offer) - costOn(cell) + interplay(before, after, was, laneIn(offer));
    before = was;
    after = laneIn(offer);

    const next = leader + sense;
    let total = estimate;
    let unplaced = 0;
    for (let k = 0, bulge = cell, oldLane = before, newLane = after; k < BULGE_SITES; k++) {
      const residue = follower + (k + 1) * sense;
      destinations[slid + k] = bulge = bulgeCell(cell, next, k, bulge, choices);
      const hostLane = laneOf(ownerOf(bulge));
      const bulging = offerFor(bulge, residue, ownerOf(bulge));
      total += costIn(bulging) - fieldAt(bulge, hostLane);
      total += interplay(oldLane, newLane, hostLane, laneIn(bulging));
      total += select(FULL, 0, guestOf(bulge) != NOBODY);
      unplaced += priceOf(residue);
      oldLane = hostLane;
      newLane = laneIn(bulging);
    }
    if (total <= promising && tryStretch(tail, sense, slid + BULGE_SITES, allowance)) return true;

    if (!exists(next) || estimate + unplaced > hopeless) break;
    choices = rotl(choices, 4);
  }
  return false;
}
