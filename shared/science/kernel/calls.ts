// The functions that the kernel exports, as the host sees them. Each is documented where it is
// defined, in assembly/. WebAssembly returns a boolean as 0 or 1.
//
// The kernel keeps its state in globals. Each piece of state belongs to one file, and is valid only
// after certain calls:
//
//   state                  owner         valid after
//   the lattice            geometry.ts   defineLattice, once
//   the sequence           chain.ts      defineSequence, which voids everything below
//   the random stream      random.ts     seedStream
//   the chain              chain.ts      growWalk, or a loadBonds that returns 1
//   its lowest fold        lowest.ts     forgetLowest, once there is a chain
//   the folds met          met.ts        watchFolds
//   the core               threading/    surveySequence, then accreteCore or adoptChain
//   the route              threading/    threadAfresh or threadFromRoute, or restoreThreading
//   the chain with guests  guests/       a loadGuests that returns 1
//   the beam               growth/       openBeam, and then perhaps a loadBeam that returns 1
//   the chain in a box     confined/     defineCells, then a loadConfined or loadPositions that returns 1
//   the symmetries         symmetry.ts   defineSymmetries, once
//   the sums by level      tallies.ts    defineLevels
//   a search's tables      exact/        prepareTree, or prepareLayers and prepareLoops
//   its cursor and finds   exact/        setOut, before every search; setGoal
//
// The chain, the route and the chain with guests do not disturb each other. `bonds` is a buffer
// that all share: fill it just before a call that loads, and read it just after a call that stores.

type Bit = 0 | 1;

export interface CommonCalls {
  memory: WebAssembly.Memory;
  stepVectorsAddress(): number;
  kindsAddress(): number;
  contactMatrixAddress(): number;
  bondsAddress(): number;
  defineLattice(): void;
  defineSequence(residues: number): void;

  seedStream(seed: number, member: number, interval: number): void;
  randomFraction(): number;
  drawAllowance(): number;
  spentSteps(): number;
  takeEvaluations(): number;

  growWalk(compactness: number): void;
  loadBonds(): Bit;
  storeBonds(): void;
  chainEnergy(): number;
  forgetLowest(): void;
  lowestEnergy(): number;
  storeLowest(): void;
  watchFolds(folds: number, bar: number): void;
  storeMet(index: number): Bit;

  pull(residue: number, sense: 1 | -1, choice: number): Bit;
  temperByPulls(steps: number, temperature: number): void;
  temperByRegrowth(steps: number, temperature: number): void;
}

export interface BoxedCalls extends CommonCalls {
  hydrophobicAddress(): number;
  snapshotAddress(): number;
  surveySequence(): void;
  accreteCore(): void;
  adoptChain(): void;
  annealCore(steps: number, temperature: number, slack: number): void;
  shortfall(slack: number): number;
  contactsOfCore(): number;
  threadAfresh(): void;
  threadFromRoute(): void;
  thread(steps: number, goal: number): number;
  closestMiss(): number;
  saveThreading(): number;
  restoreThreading(words: number): Bit;

  guestMatrixAddress(): number;
  guestRowsAddress(): number;
  pricesAddress(): number;
  loadGuests(kindCount: number): Bit;
  storeGuests(): void;
  takeNewFold(): Bit;
  forgetFolds(): void;
  sweepGuests(
    steps: number,
    temperature: number,
    share: number,
    ownRate: number,
    commonRate: number,
    reroutes: boolean,
  ): void;
  guestScore(): number;
  guestSlidesTried(): number;
  guestSlidesAccepted(): number;
  guestsLeft(): number;
  energyOfOwners(): number;
}

/** For the kernels that know the lattice's symmetries, and keep sums by energy level. */
export interface TallyingCalls extends CommonCalls {
  turnsAddress(): number;
  defineSymmetries(count: number): void;
  talliesAddress(): number;
  defineLevels(ground: number, firstEnergy: number, binWidth: number, levels: number): void;
}

export interface SamplingCalls extends TallyingCalls {
  weightsAddress(): number;
  mixAddress(): number;
  sample(
    steps: number,
    gain: number,
    coldness: number,
    longest: number,
    top: number,
    reached: number,
  ): number;
  arrivalsAddress(): number;
  proposalsAddress(): number;
  growTours(tours: number, chance: number): number;
}

export interface GrowthCalls extends SamplingCalls {
  growthMatrixAddress(): number;
  growthRowsAddress(): number;
  faceValuesAddress(): number;
  openBeam(width: number): void;
  beamAddress(): number;
  loadBeam(bytes: number, bonds: number, lowestScore: number, part: number, parts: number): Bit;
  storeBeam(mostBytes: number): number;
  growBeam(goal: number, width: number, lastWidth: number, noise: number): void;
  beamScore(): number;
  beamCutoff(): number;
  storeGrown(isReversed: boolean): void;
}

export interface UnboxedCalls extends SamplingCalls {
  descend(): void;
  lead(steps: number, firstStep: number, initialTemperature: number, cooling: number): number;
  loadSbest(x: number, y: number, z: number): void;
  follow(steps: number, bySof: boolean): void;
  acceptedSof(): number;
  drift(axis: number): number;
}

export interface ExactCalls extends TallyingCalls {
  pathAddress(): number;
  widthsAddress(): number;
  setOut(depth: number, fixed: number, steps: number): void;
  haltDepth(): number;
  setGoal(folds: number, upTo: number, least: number, counts: boolean, countedFrom: number): void;
  storeFind(index: number): Bit;
  energyCounted(): number;
  foldsCounted(): number;

  confine(longest: number, middle: number, shortest: number): void;
  treeRowsAddress(): number;
  prepareTree(unit: number, rounds: boolean, mostSteps: number): void;
  searchTree(): void;

  mostPairsAddress(): number;
  withinAddress(): number;
  betweenAddress(): number;
  rolesAddress(): number;
  prepareLayers(sites: number, pairs: number): number;
  prepareLoops(energy: number): void;
  searchCores(): void;

  forgetExamples(): void;
  storeExample(level: number): number;
  visitAll(byEnergyToo: boolean): void;
  openEnergies(): void;
  energyRowsAddress(): number;
  energyRowCount(): number;
  forgetEnergies(): void;
}

export interface ConfinedCalls extends CommonCalls {
  defineCells(longest: number, middle: number, shortest: number): void;
  loadConfined(): Bit;
  positionsAddress(): number;
  loadPositions(): Bit;
  storePositions(): void;
  resetRents(): number;
  rentsAddress(): number;
  loadRents(): void;
  storeRents(): void;
  annealConfined(
    steps: number,
    temperature: number,
    price: number,
    wantedGuests: number,
    rentRate: number,
  ): void;
  confinedPrice(): number;
  lowestConfined(): number;
  storeLowestConfined(): void;
}

/** This kernel knows no sequence, so it has none of the common calls. */
export interface StabilityCalls {
  memory: WebAssembly.Memory;
  stepVectorsAddress(): number;
  turnsAddress(): number;
  buildGeometry(): void;
  defineSymmetries(count: number): void;
  defineWalks(residues: number, longest: number, middle: number, shortest: number): void;

  probeWalks(probes: number): number;
  probedFolds(): number;
  listWalks(bonds: number, first: number, end: number): number;
  walkAddress(): number;
  findWalk(contacts: number): Bit;

  openTrie(capacity: number): number;
  trieChild(parent: number, contact: number): number;
  addFolds(node: number, folds: number): void;
  trieSize(): number;
  roomForTrie(nodes: number): number;
  mergeTrie(other: number, from: number, into: number): void;

  makeCircuit(residues: number, mostNodes: number): number;
  circuitContacts(): number;
  circuitFolds(): number;
  countMaps(): number;
  countMostContacts(): number;
  makeProgram(): number;
  programInstructions(): number;
  programSlots(): number;

  defineCircuit(nodesAt: number, nodes: number, contactsAt: number, contacts: number): void;
  defineKinds(count: number): void;
  pairLevelsAddress(): number;
  pairFactorsAddress(): number;
  kindsAddress(): number;
  foldContactsAddress(): number;

  openTables(bytes: number): number;
  defineProgram(slotsAt: number, nodeSlotsAt: number, start: number, end: number): void;
  defineLevels(fitIn16Bits: boolean): void;
  defineValues(carefulAt: number, energyOfALevel: number, temperature: number): void;
  defineCounts(countsAt: number): void;

  weighLanes(lanes: number, givenContacts: number, safeLevel: number, countsLowest: boolean): void;
  figuresAddress(): number;
  nativeContactsAddress(): number;

  addTerms(start: number, end: number, target: number): void;
  countLevels(start: number, end: number, mapBytes: number, counts: number): void;
  extremesAddress(): number;
  lowestMapsAddress(): number;

  weighGroups(
    sharesAt: number,
    weightsAt: number,
    rowsAt: number,
    foldsAt: number,
    maps: number,
    residues: number,
  ): void;
}
