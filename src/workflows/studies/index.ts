export { burnProbability, type BurnProbability } from './burn-probability.js';
export type { Burn, BurnMask, BurnOptions } from './burnt-cells.js';
export {
  calibrate,
  type CalibrateOptions,
  type Calibration,
  type CalibrationProgress,
  type CrossValidation,
} from './calibration/calibrate.js';
export type {
  FailedObservation,
  SetScores,
  SpeedRow,
  SpreadComparison,
  SpreadScores,
} from './calibration/comparison.js';
export type { Observation } from './calibration/observations.js';
export { scoreSpread, type SpreadScore } from './calibration/score.js';
export { type Distribution, fullGrid, latinHypercube, monteCarlo, type SamplingOptions } from './designs.js';
export { type Executor, inProcess } from '../../execution/executor.js';
export type { StudySetup } from './members.js';
export type { Member } from './subject.js';
export type { FrontStudySetup } from './front-subject.js';
export type { GasStudySetup } from './gas-subject.js';
export { localPool, type LocalPoolOptions } from '../../execution/pool.js';
export {
  type FrontRiskMap,
  type FrontRiskMapOptions,
  type GasRiskMap,
  type GasRiskMapOptions,
  riskMap,
  type RiskMap,
  type RiskMapOptions,
} from './risk-map.js';
export { burnScores, type BurnScores } from './scores.js';
export type { SobolIndex, SobolOutcome, SobolResult } from './sobol/analysis.js';
export { sobolIndices, type SobolOptions, type SpeltInputs } from './sobol/sobol-indices.js';
export type { FrontRunning, Running } from './running.js';
export type {
  Failure,
  FrontStudy,
  FrontStudyRow,
  GasStudy,
  GasStudyRow,
  Study,
  StudyProgress,
  StudyRow,
} from './results.js';
export { type FrontSweepOptions, type GasSweepOptions, sweep, type SweepOptions } from './sweep.js';
