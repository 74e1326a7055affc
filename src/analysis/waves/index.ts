export type { WaveProfile } from './profile.js';
export type { Branch } from './shooting.js';
export {
  speedCurve,
  type SpeedCurve,
  type SpeedCurveOptions,
  type SpeedPoint,
  spreadThreshold,
  type SpreadThreshold,
} from './threshold.js';
export {
  type FrontOptions,
  travellingWave,
  type TravellingWave,
  type TravellingWaveOptions,
} from './travelling-wave.js';
