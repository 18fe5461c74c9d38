// The moves of the firefly algorithm of Maher et al. 2014, whose equation numbers are used here.
// The host runs the population, and calls one of three loops for the chain that it has loaded:
//
//   descend  makes pull moves that lower the energy, until none is left
//   lead     anneals the leader with Metropolis pull moves
//   follow   moves a follower with pull moves that are judged by distance from Sbest, not by energy
//
// Sbest is the paper's name for the best fold so far. A move's sof is the mean, over the residues
// that it moves, of the absolute change in their distance from their sites in Sbest. A step is one
// valid pull move, whether or not it is kept.

import { bonds, length, sites } from './chain';
import { countEvaluation } from './effort';
import { coordinate, SIDEWAYS, Site, siteAt, steps } from './geometry';
import { acceptMove } from './lowest';
import { applyMove, BLOCKED, movers, targets, undoMove } from './moves/plan';
import { planPull, planRandomPull, PULL_CHOICES } from './moves/pull';
import { randomBelow, randomFraction } from './random';
import { Table } from './table';
import { HAS_TRIANGLES, MAX_RESIDUES, NEIGHBOURS } from './variant';

const END_PULLS: i32 = HAS_TRIANGLES ? NEIGHBOURS : PULL_CHOICES;

const sbestSites = changetype<Table<Site>>(memory.data(MAX_RESIDUES * 8));
let lastSof: f64 = 0;

/** Makes the first pull of a residue that lowers the energy, if there is one. */
function improve(residue: i32, sense: i32): bool {
  const isHead = u32(residue - sense) >= u32(length);
  const choices = isHead ? END_PULLS : SIDEWAYS;
  const first = randomBelow(choices);
  for (let k = 0; k < choices; k++) {
    const moved = planPull(residue, sense, (first + k) % choices);
    if (moved == BLOCKED) continue;
    countEvaluation();
    const change = applyMove(moved);
    if (change < 0) {
      acceptMove(moved, change);
      return true;
    }
    undoMove(moved, moved);
  }
  return false;
}

/** Makes greedy pull moves until none lowers the energy. */
export function descend(): void {
  const handles = 2 * length;
  let handle = randomBelow(handles);
  for (let failures = 0; failures < handles; handle = (handle + 1) % handles) {
    failures = improve(handle >> 1, handle & 1 ? 1 : -1) ? 0 : failures + 1;
  }
}

// @inline
function planStep(): i32 {
  countEvaluation();
  let moved = BLOCKED;
  while (moved == BLOCKED) moved = planRandomPull();
  return moved;
}

/** Anneals the leader from step `firstStep` on (equations 14 and 15). Returns the moves accepted. */
export function lead(count: i32, firstStep: f64, initialTemperature: f64, cooling: f64): i32 {
  let temperature = initialTemperature * Math.pow(cooling, firstStep);
  let accepted = 0;
  for (let step = 0; step < count; step++, temperature *= cooling) {
    const moved = planStep();
    const change = applyMove(moved);
    if (change <= 0 || randomFraction() < Math.exp(-f64(change) / temperature)) {
      acceptMove(moved, change);
      accepted++;
    } else {
      undoMove(moved, moved);
    }
  }
  return accepted;
}

/** Loads `bonds` as Sbest. Its first residue lies at x, y, z from the start of a newly loaded chain. */
export function loadSbest(x: i32, y: i32, z: i32): void {
  sbestSites[0] = siteAt(x, y, z);
  for (let i = 1; i < length; i++) sbestSites[i] = sbestSites[i - 1] + steps[bonds[i - 1]];
  lastSof = Infinity;
}

/** How far a site is from the residue's site in Sbest (equation 16). */
// @inline
function distanceFromSbest(residue: i32, site: Site): f64 {
  const offset = site - sbestSites[residue];
  const x = f64(coordinate(offset, 0));
  const y = f64(coordinate(offset, 1));
  const z = f64(coordinate(offset, 2));
  return sqrt(x * x + y * y + z * z);
}

/**
 * Moves a follower. With `bySof`, a move is kept if its sof is no more than that of the last move
 * kept (equation 17). Otherwise it is kept if it brings the chain closer to Sbest.
 */
export function follow(count: i32, bySof: bool): void {
  for (let step = 0; step < count; step++) {
    const moved = planStep();
    let approach: f64 = 0;
    let sof: f64 = 0;
    for (let k = 0; k < moved; k++) {
      const residue = movers[k];
      const gain =
        distanceFromSbest(residue, sites[residue]) - distanceFromSbest(residue, targets[k]);
      approach += gain;
      sof += abs(gain);
    }
    sof /= f64(moved);
    if (bySof ? sof > lastSof : approach <= 0) continue;
    lastSof = sof;
    acceptMove(moved, applyMove(moved));
  }
}

/** The sof of the follower's last accepted move. */
export function acceptedSof(): f64 {
  return lastSof;
}

/** How far the first residue has moved along an axis since the chain was loaded. */
export function drift(axis: i32): i32 {
  return coordinate(sites[0], axis);
}
