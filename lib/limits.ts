/** Sizes past which input is refused before memory is taken for it. docs/limits.md lists them for users. */
export const LIMITS = {
  /** Samples in a run, and rows in one answer. */
  samples: 2_000_000,
  /** Times × frequencies in one answer. */
  spectrumValues: 50_000_000,
  stages: 1000,
  gridPoints: 30_000,
  /** Time steps asked for in a stage. */
  steps: 1_000_000,
  /** Energy cells in all the states that a run keeps. */
  storedCells: 60_000_000,
  /** States that one span of a run keeps. */
  states: 100_000,
  /** Points in a time profile. */
  profilePoints: 20_000,
  /** Knots of one flicker. */
  knots: 20_000,
  /** Pulses in a time profile, injections in a stage, and blobs beside the main one. */
  pulses: 1000,
  injections: 50,
  otherBlobs: 50,
  /** Points in a tabulated spectrum. */
  tablePoints: 100_000,
  /** The highest Lorentz factor of an electron. */
  gamma: 1e13,
  scenarioBytes: 8 * 2 ** 20,
  dataBytes: 64 * 2 ** 20,
  /** Values in a data file's table, those in array cells included. */
  dataValues: 20_000_000,
  dataColumns: 5000,
  snapshotBytes: 2 ** 30,
  unpackedBytes: 2 ** 30,
  sweepPoints: 1_000_000,
  /** Values that YAML aliases may stand for. */
  aliasedValues: 1_000_000,
} as const;
