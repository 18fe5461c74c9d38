const MEBIBYTE = 2 ** 20;

export const LIMITS = {
  minResidues: 2,
  maxResidues: 5000,
  maxPopulation: 4096,
  /** Population × residues, which bounds the size of a checkpoint. */
  maxPopulationResidues: 2_048_000,
  maxStepsPerInterval: 1e9,
  maxThreads: 1024,
  maxAgents: 1024,
  maxTop: 100,
  maxTemperatures: 1000,
  maxNameLength: 200,
  /** The ids of so many jobs still fit in one message. */
  maxRecords: 200_000,
  maxFileBytes: 128 * MEBIBYTE,
  maxMessageBytes: 4 * MEBIBYTE,
} as const;
