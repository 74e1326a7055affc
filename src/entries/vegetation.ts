/**
 * Vegetation before a fire, damage in it, and regrowth after it.
 *
 * @module wildfire-pde/vegetation
 */

// Growth
export type { InitialPlant, InitialStand } from '../workflows/fire-cycle/cells.js';
export {
  type CarbonBudget,
  VegetationError,
  type VegetationJSON,
  type VegetationRun,
} from '../workflows/fire-cycle/result.js';
export type {
  GrowthForcing,
  GrowthForcing as Forcing,
  SiteOptions,
  SoilOptions,
} from '../workflows/fire-cycle/site.js';
export { spinUp, type SpinUp, type SpinUpOptions } from '../workflows/fire-cycle/spin-up.js';
export { ctem, type CtemOptions } from '../models/vegetation/ctem/competition.js';
export {
  type Equilibrium,
  type EquilibriumOptions,
  type PlantState,
  triffidEquilibrium,
} from '../models/vegetation/equilibrium.js';
export type { ByPlant, ConstantSet, Plant, PlantConstants, PlantName } from '../models/vegetation/plants.js';
export { growthLawFromJSON } from '../models/vegetation/from-json.js';
export type {
  GrowingPlant,
  GrowthLaw,
  GrowthSystem,
  PlantOptions,
  PlantRates,
} from '../models/vegetation/growth-law.js';
export type { SoilConstants } from '../models/vegetation/soil.js';
export type { GrowthParameter } from '../models/vegetation/plant-parameters.js';
export { triffid, type TriffidOptions } from '../models/vegetation/triffid.js';

// Productivity
export { type ForcingSeries, resampleForcing } from '../models/vegetation/forcing.js';
export {
  photosynthesis,
  type Photosynthesis,
  type PhotosynthesisOptions,
  weatherProductivity,
  type WeatherProductivityOptions,
} from '../models/vegetation/jules.js';
export type { LeafRates } from '../models/vegetation/leaf.js';
export type { ProductivityLaw } from '../models/vegetation/productivity.js';

// The fire cycle
export type { CycleFireOptions, FireOptions, FireRecord } from '../workflows/fire-cycle/burning.js';
export {
  necrosisDamage,
  proportionalDamage,
  type ProportionalDamageOptions,
} from '../workflows/fire-cycle/damage.js';
export {
  frontFire,
  type FrontFireOptions,
  lumpedFire,
  type LumpedFireOptions,
  pdeFire,
  type PdeFireOptions,
} from '../workflows/fire-cycle/fires.js';
export {
  bedFuel,
  physicalFuel,
  type PhysicalFuelOptions,
  relativeFuel,
  type RelativeFuelOptions,
} from '../workflows/fire-cycle/fuel-maps.js';
export {
  ctemIgnition,
  type CtemIgnitionOptions,
  regularFires,
  type RegularFiresOptions,
  seibIgnition,
} from '../workflows/fire-cycle/ignitions.js';
export type {
  Damage,
  DamageRule,
  PlantExposure,
  PlantExposure as Exposure,
  Fire,
  FireOutcome,
  FireRegime,
  FireScene,
  FireYear,
  FuelMap,
  IgnitionRule,
  MappedFuel,
} from '../workflows/fire-cycle/rules.js';
export {
  type CycleProgress,
  type CycleSupervision,
  fireCycle,
  type FireCycleOptions,
  type GrowthOptions,
  growVegetation,
} from '../workflows/fire-cycle/run.js';
export {
  type CycleRow,
  type CycleSetup,
  type CycleStudy,
  type CycleSweepOptions,
  sweepFireCycle,
} from '../workflows/fire-cycle/study.js';
export {
  type FuelSource,
  type Stand,
  standBed,
  type StandBed,
  standFuel,
  type StandFuel,
  type StandMoisture,
} from '../models/vegetation/stand.js';

// medfate: fuel, fire behaviour and severity
export {
  fccsBehaviour,
  type FccsBehaviour,
  type FccsFire,
  type FccsOptions,
} from '../models/vegetation/medfate/behaviour.js';
export type { Cohort, ShrubCohort, TreeCohort } from '../models/vegetation/medfate/cohorts.js';
export {
  heatDamage,
  type HeatDamage,
  type HeatTolerance,
  type TemperatureHistory,
} from '../models/vegetation/medfate/heat-damage.js';
export { temperatureHistory } from '../workflows/fire-cycle/temperature-history.js';
export {
  liveFuelMoisture,
  type LiveMoistureOptions,
  type Tissue,
} from '../models/vegetation/medfate/live-moisture.js';
export {
  fireSeverity,
  type Scorch,
  type Severity,
  type SeverityOptions,
} from '../models/vegetation/medfate/severity.js';
export {
  type LeafType,
  litterDecay,
  type LitterDecayOptions,
  type LitterType,
  type Species,
} from '../models/vegetation/medfate/species.js';
export {
  fuelStrata,
  type FuelStrata,
  type FuelStrataOptions,
  type Herbs,
  type LitterStratum,
  type Strata,
  type Stratum,
} from '../models/vegetation/medfate/strata.js';

// Statistical fire
export {
  type CtemConditions,
  ctemFire,
  type CtemFire,
  type CtemFireOptions,
  type SoilLayer,
  soilWetness,
} from '../models/vegetation/ctem/fire.js';
export type { CtemType } from '../models/vegetation/ctem/types.js';
export { seibFire, type SeibFire, type SeibFireOptions, type SeibTree } from '../models/vegetation/seib.js';
