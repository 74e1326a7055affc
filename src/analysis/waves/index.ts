export type { Branch } from '../../numerics/waves/family.js';
export type { FrontOptions } from '../../numerics/waves/problem.js';
export type { WaveProfile } from './profile.js';
export { speedCurve, type SpeedCurve, type SpeedCurveOptions, type SpeedPoint } from './speed-curve.js';
export {
  pulsationThreshold,
  type PulsationThreshold,
  spreadThreshold,
  type SpreadThreshold,
} from './threshold.js';
export { travellingWave, type TravellingWave, type TravellingWaveOptions } from './travelling-wave.js';
