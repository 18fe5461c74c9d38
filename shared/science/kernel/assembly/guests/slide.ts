// A pull move, made from its tail: the chain gives up a site where it can take a short cut (two
// sites, outside FCC), slides along itself, and bulges out further on. Every place to bulge is tried
// in turn, so a guest can travel along the chain in one move.

import { spend } from '../effort';
import { SIDEWAYS, sideways } from '../geometry';
import { IS_FCC, NEIGHBOURS } from '../variant';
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

/** The sites that a short cut frees and a bulge takes. */
const BULGE: i32 = IS_FCC ? 1 : 2;
const STEPS_PER_SITE: i32 = IS_FCC ? 2 : 3;
const FULL: i32 = 1 << 24;
const LONGEST_SLIDE: i32 = IS_FCC ? 6 : 4;
/** In temperatures above the allowance: the estimate at which a slide is given up. */
const HOPELESS: i32 = IS_FCC ? 7 : 14;

/** Takes no branch, so that many candidates can be sifted quickly. */
// @inline
export function canSlide(tail: Tag, sense: i32): bool {
  const beyond = tail + BULGE * sense;
  const behind = tail - sense;
  const hasShortCut = areNeighbours(
    cellOf(select(behind, tail, exists(behind))),
    cellOf(min(max(beyond, FIRST), lastTag)),
  );
  return (i32(exists(beyond)) & (i32(hasShortCut) | i32(!exists(behind)))) != 0;
}

/** The step from `cell`, whose next residue is `next`, to a bulge. */
// @inline
function bulgeStep(cell: Cell, next: Tag, choices: u32): i32 {
  if (!exists(next)) return stepOf(below(choices, NEIGHBOURS));
  const direction = directionBetween(cell, cellOf(next));
  return i32(sideways(direction, choices & (SIDEWAYS - 1))) << CELL_SHIFT;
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
  const hopeless = allowance + HOPELESS * temperature;
  let choices = draw();

  // The owner's lane of the latest cell, before and after the move.
  let before = 0;
  let after = 0;
  let estimate = 0;
  for (let k = 0; k < BULGE; k++) {
    const cell = cellOf(tail + k * sense);
    const was = laneOf(ownerOf(cell));
    const left = laneOf(companionOf(cell, tail + k * sense));
    estimate += fieldAt(cell, left) - costOn(cell);
    if (k > 0) estimate += interplay(before, after, was, left);
    before = was;
    after = left;
  }

  for (let slid = 1, follower = tail; slid <= LONGEST_SLIDE; slid++, follower += sense) {
    spend(STEPS_PER_SITE);
    const leader = follower + BULGE * sense;
    const cell = cellOf(leader);
    const was = laneOf(ownerOf(cell));
    const offer = offerFor(cell, follower, companionOf(cell, leader));
    destinations[slid - 1] = cell;
    estimate += costIn(offer) - costOn(cell) + interplay(before, after, was, laneIn(offer));
    before = was;
    after = laneIn(offer);

    const next = leader + sense;
    const side = bulgeStep(cell, next, choices);
    const bulge = cell + side;
    const hostLane = laneOf(ownerOf(bulge));
    const bulging = offerFor(bulge, follower + sense, ownerOf(bulge));
    let total = estimate + costIn(bulging) - fieldAt(bulge, hostLane);
    total += interplay(before, after, hostLane, laneIn(bulging));
    total += select(FULL, 0, guestOf(bulge) != NOBODY);
    destinations[slid] = bulge;
    if (!IS_FCC) {
      const second = exists(next)
        ? cellOf(next) + side
        : bulge + stepOf(below(choices << 16, NEIGHBOURS));
      const secondLane = laneOf(ownerOf(second));
      const closing = offerFor(second, leader, ownerOf(second));
      total += costIn(closing) - fieldAt(second, secondLane);
      total += interplay(hostLane, laneIn(bulging), secondLane, laneIn(closing));
      destinations[slid + 1] = second;
    }
    if (total <= promising && tryStretch(tail, sense, slid + BULGE, allowance)) return true;

    const unplaced = priceOf(leader) + (IS_FCC ? 0 : priceOf(leader - sense));
    if (!exists(next) || estimate + unplaced > hopeless) break;
    choices = rotr(choices, 2);
  }
  return false;
}
