/**
 * Hierarchies of PDE wildfire models: compose operators, simulate them, and analyse the result.
 *
 * @module wildfire-pde
 */

// Grids and fields
export { box, disc } from '../core/coefficient.js';
export { createField } from '../core/sample.js';
export type { Boundary, EdgeTemperature, Sides } from '../core/boundary.js';
export type { BurntPatch } from '../core/burnt-patch.js';
export type { TimeSeries } from '../core/series.js';
export type { TensorOf } from '../core/tensor.js';
export type { Scalar } from '../core/varying.js';
export type { Field } from '../core/field.js';
export { cellCenters, createGrid, type Grid, type GridOptions } from '../core/grid.js';
export type { BoxOptions, Coefficient, DiscOptions, Shape } from '../core/shapes.js';
export type { SteadyVector, Vector, VectorSeries } from '../core/vector.js';
export * from '../models/fuel/index.js';

// Models
export { createModel, type Material, type Model, type ModelOptions } from '../core/model.js';
export type { System } from '../core/system.js';
export type { ModelJSON } from '../core/model-json.js';
export { modelFromJSON } from '../models/from-json.js';
export { advection, type AdvectionOptions } from '../models/operators/advection.js';
export {
  newtonCooling,
  type NewtonCoolingOptions,
  powerLawCooling,
  type PowerLawCoolingOptions,
} from '../models/operators/cooling.js';
export { diffusion, type DiffusionOptions } from '../models/operators/diffusion.js';
export {
  arrhenius,
  type ArrheniusOptions,
  type CombustionOptions,
  heaviside,
  type HeavisideOptions,
} from '../models/operators/reaction.js';
export {
  type CollisionOptions,
  collisionReaction,
  twoStepReaction,
  type TwoStepOptions,
} from '../models/operators/kinetics.js';
export { gasHeatExchange, type GasHeatExchangeOptions } from '../models/operators/gas-exchange.js';
export { type OxygenLimitedOptions, oxygenLimitedReaction } from '../models/operators/oxygen.js';
export { mixture, type MixtureOptions } from '../models/operators/mixture.js';
export { equilibriumMoisture, moisture, type MoistureOptions } from '../models/operators/moisture.js';
export { flameRadiation, type FlameRadiationOptions } from '../models/flames/radiation/operator.js';
export {
  halfLifeReaction,
  type HalfLifeOptions,
  multivaluedEnthalpy,
  type MultivaluedEnthalpyOptions,
} from '../models/operators/pyrolysis.js';
export { spotting, type SpottingOptions } from '../models/flames/spotting/operator.js';

// Flames and firebrands
export {
  type Air,
  type Fireline,
  firebrandLanding,
  type FirebrandOptions,
  flameGeometry,
  type FlameGeometry,
  intensityOfFlame,
} from '../models/flames/spotting/flames.js';
export { type Landing, landingDistribution } from '../models/flames/spotting/landing.js';

// Presets
export { burger2020, type Burger2020Options, burger2020Terrain } from '../models/presets/burger2020.js';
export {
  type Burger2020Fuel,
  burger2020Scales,
  type Burger2020Scales,
} from '../models/presets/burger2020-scales.js';
export { mandel2008, type Mandel2008Options } from '../models/presets/mandel2008.js';
export { weber1997, type Weber1997Options } from '../models/presets/weber1997.js';
export { montenegro1997, type Montenegro1997Options } from '../models/presets/montenegro1997.js';
export { navasMontilla2024, type NavasMontilla2024Options } from '../models/presets/navas-montilla2024.js';
export { phyFire, type PhyFireFuel, type PhyFireOptions } from '../models/presets/phyfire.js';
export { reisch2024, type Reisch2024Options } from '../models/presets/reisch2024.js';

// Writing an operator
export type { Range } from '../core/checks.js';
export { formula } from '../core/parser.js';
export { convolution, type ConvolutionOptions } from '../core/convolution.js';
export { constant, type Formula, type Operand, where } from '../core/formula.js';
export {
  type CellValues,
  createOperator,
  type FieldBoundary,
  type FieldOptions,
  type FieldTransport,
  type LatentHeat,
  type Moment,
  type Operator,
  type OperatorDefinition,
  type OperatorEvent,
  type Source,
} from '../core/operator.js';
export {
  gradient,
  onceIgnited,
  parameter,
  type ParameterOptions,
  type ParameterValue,
  symbol,
  type Symbols,
  symbols,
  vectorParameter,
} from '../core/parameter.js';

// Simulation
export type { BackendName } from '../numerics/kernel/backends/backend.js';
export type {
  FreshStart,
  Lighting,
  LitStart,
  Observer,
  Resumption,
  SimulationOptions,
  Watching,
} from '../numerics/run/options.js';
export type { FrontError } from '../numerics/accuracy/front-error.js';
export type { Accuracy } from '../numerics/accuracy/measure.js';
export type { Initial } from '../numerics/pde/initial.js';
export type { SolverOptions } from '../numerics/pde/settings.js';
export type { FireState, RunStats, Snapshot } from '../numerics/pde/state.js';
export { type FinestOptions, type FinestState, finestState } from '../numerics/run/finest.js';
export type { FireResult, RunResult } from '../core/result.js';
export { RunError } from '../numerics/run/error.js';
export type { Run } from '../numerics/run/result.js';
export type { Validity } from '../core/validity.js';
export type { Cancellable } from '../core/steps.js';
export type { Progress } from '../numerics/run/loop.js';
export type { Sensor, SensorOptions, SensorRecord } from '../numerics/run/sensors.js';
export type { Supervision } from '../numerics/run/supervision.js';
export type { Schedule } from '../numerics/time/schedule.js';
export { simulate, type SimulateOptions } from '../numerics/run/simulate.js';
export { createSimulation, type Simulation } from '../numerics/run/simulation.js';
export type { Ignition } from '../numerics/space/cell.js';
export type { Scheme } from '../numerics/space/weno.js';

// Gradients
export type { Objective } from '../analysis/gradients/objective.js';
export type {
  FireObservations,
  ObservedArrival,
  ObservedPerimeter,
  ObservedSensor,
} from '../analysis/gradients/observations.js';
export {
  runGradient,
  type RunGradient,
  type RunGradientOptions,
} from '../analysis/gradients/run-gradient.js';
export type { ParameterSlope } from '../numerics/adjoint/slopes.js';

// Integrators
export type { Integrator, Part, State, Terms } from '../numerics/time/integrator.js';
export {
  euler,
  imex,
  implicitEuler,
  implicitRk2,
  implicitUpwind,
  positiveReaction,
  rk4,
  semiLagrangian,
  sspRk3,
  strang,
  type StrangOptions,
} from '../numerics/time/integrators.js';

// The lumped system
export {
  lumpedBurn,
  type LumpedBurn,
  type LumpedOptions,
  type LumpedStart,
  type Series,
  type StartingValues,
  terminalBiomassMap,
  type TerminalBiomassMap,
} from '../analysis/lumped/burn.js';
export { fixedPoints, type FixedPoints, type PhasePoint } from '../analysis/lumped/fixed-points.js';
export { phasePortrait, type PhasePortrait } from '../analysis/lumped/portrait.js';
export { lumpedSensitivity, type LumpedSensitivity } from '../analysis/lumped/sensitivity.js';
export { lumpedBounds, type LumpedBounds, tippingLine } from '../analysis/lumped/tipping.js';
export type { PointState } from '../numerics/point/uniform.js';

// Fronts
export * from '../analysis/waves/index.js';
export { terminalBiomass, type TerminalBiomass } from '../analysis/measures/burnt-ground.js';
export { frontSpeed, type FrontSpeed, type FrontSpeedOptions } from '../analysis/measures/front-speed.js';
export { reisch2024Estimates, type Reisch2024Estimates } from '../models/presets/reisch2024-estimates.js';

// Sub-models and convergence
export {
  gridConvergence,
  type GridConvergence,
  type GridConvergenceOptions,
  type Refinement,
} from '../analysis/measures/convergence.js';
export { requiredResolution, type ResolutionOptions } from '../analysis/measures/required-resolution.js';
export type { Resolution } from '../numerics/accuracy/resolution.js';
export { dissipation, type Dissipation } from '../analysis/measures/dissipation.js';
export {
  criticalIgnition,
  type CriticalIgnition,
  type CriticalIgnitionOptions,
} from '../analysis/critical/ignition.js';
export { criticalBreak, type CriticalBreak, type CriticalBreakOptions } from '../analysis/critical/break.js';
export type { CriticalOptions, CriticalProgress, CriticalSize } from '../analysis/critical/inquiry.js';
export { hierarchy, type HierarchyRow } from '../analysis/hierarchy.js';
export {
  fourierSolution,
  type FourierOptions,
  gaussianSolution,
  type GaussianOptions,
  type Occasion,
} from '../analysis/measures/exact-solutions.js';

// Types that complete names and catch misspelt ones
export type { ByField, FieldName, OperatorName, SpeltFields } from '../core/library-names.js';
export type { OperatorList, ParametersIn, PresetModel } from '../core/model.js';
export type { ByName, Listed, Noting, OtherName, Spelt, SpeltKeys } from '../core/names.js';
export type { NotNumbers, ParameterChanges, ParametersOf, ParameterValues } from '../core/parameter-types.js';
export type { DeclaredKeys, TableRows } from '../core/rows.js';
export type { WarningCode } from '../core/warning-codes.js';
export type { LibraryWarning, WarningList } from '../core/warning-list.js';
export type { BedDerived } from '../models/fuel/fuel-bed.js';
export type { SpeltInitial } from '../numerics/pde/initial.js';
export type { Measures, SpeltMembers, UnlessDerived } from '../workflows/studies/member-names.js';

// Errors
export { type ErrorCode, type Warning, WildfireError } from '../core/errors.js';

// Studies of many runs
export * from '../workflows/studies/index.js';
export { type AdaptiveHeat, adaptiveHeat, type AdaptiveHeatOptions } from '../numerics/run/adaptive-heat.js';
export type { HeatCell, HeatState, HeatStep } from '../numerics/adaptive/state.js';
