import type { FireObservations } from '../../../analysis/gradients/observations.js';
import type { BurntPatch } from '../../../core/burnt-patch.js';
import { checkOptions, defined, isRecord } from '../../../core/checks.js';
import { invalid, WildfireError } from '../../../core/errors.js';
import type { Grid } from '../../../core/grid.js';
import { flag, readValues } from '../../../core/options.js';
import type { Initial } from '../../../numerics/pde/initial.js';
import { solverOptionNames, type SolverOptions } from '../../../numerics/pde/settings.js';
import type { Watched } from '../../../numerics/run/calculation.js';
import { checkSupervision, supervisionNames } from '../../../numerics/run/supervision.js';
import { type Assimilation, type FilterSettings, isAssimilation } from './result.js';

/** How the members of the first ensemble differ from the start that was given. Each size is a standard deviation. */
export interface EnsemblePerturbation {
  /** Of the fire's position along each axis, in m. It moves the heat of the start, and leaves the fuel where it is. */
  readonly displacement?: number;
  /** By the name of a field, that of a smooth random field which is added to it, in its unit. */
  readonly fields?: Readonly<Record<string, number>>;
  /** ℓ of those random fields, whose correlation is exp(−r²/2ℓ²), in m. A tenth of the grid's shorter side by default. */
  readonly correlationLength?: number;
}

/** How one member of your own differs from the options that all share. */
export interface EnsembleMember {
  /** Fields that take the place of those in the common `initial`. */
  readonly initial?: Initial;
  readonly ignition?: BurntPatch | readonly BurntPatch[];
  /** Values for `model.set`. The filter does not change them. */
  readonly parameters?: Readonly<Record<string, unknown>>;
}

/** Options of {@link assimilate}. */
export interface AssimilateOptions
  extends Omit<SolverOptions, 'ignition' | 'tolerance' | 'maxMemory'>, Partial<FilterSettings>, Watched {
  readonly grid?: Grid;
  /** The best guess of the start, as `simulate` takes it. */
  readonly initial?: Initial;
  readonly ignition?: BurntPatch | readonly BurntPatch[];
  /** In s. 0 by default. */
  readonly startTime?: number;
  /** The readings of sensors. There is an analysis at each of their times. */
  readonly observations: Pick<FireObservations, 'sensors'>;
  /** When to end, in s. At the last reading by default. A later time adds a forecast, and an earlier one leaves out readings. */
  readonly until?: number;
  /** How many members there are, 40 by default; or a list of your own. */
  readonly members?: number | readonly EnsembleMember[];
  /** By default a displacement of a twentieth of the grid's shorter side, and none for members of your own. */
  readonly perturbation?: EnsemblePerturbation;
  /** An earlier result to go on from. Its members, analyses and settings carry over, and the readings that it has used are skipped. */
  readonly resume?: Assimilation;
  /** Whether to measure the error that the grid makes in the front's speed, by one more run. True by default. */
  readonly accuracy?: boolean;
}

export const label = 'assimilate';

const startNames = ['grid', 'initial', 'ignition', 'startTime', 'members', 'perturbation'] as const;
export const filterSolverNames = solverOptionNames.filter(
  (name) => name !== 'ignition' && name !== 'tolerance' && name !== 'maxMemory',
);

function checkRadius(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0) return value;
  throw invalid(name, 'a number above 0, or Infinity for no localisation', value);
}

const settingTable = {
  seed: { default: 1, integer: true, minimum: 0, maximum: 2 ** 32 - 1 },
  localisationRadius: { optional: true, unit: 'm', check: checkRadius },
  inflation: { default: 1, minimum: 1, maximum: 3 },
  relaxation: { default: 0.5, minimum: 0, maximum: 1 },
  accuracy: flag(true),
} as const;

/** Checks the options that need neither the model nor the grid. */
export function checkFilterOptions(
  options: AssimilateOptions,
): Omit<FilterSettings, 'localisationRadius'> & { localisationRadius?: number; accuracy: boolean } {
  if (Reflect.get(Object(options) as object, 'tolerance') !== undefined)
    throw new WildfireError(
      'not-applicable',
      `${label}: tolerance cannot be used, because all members must have the same cells. Choose them with requiredResolution instead.`,
    );
  checkOptions(label, options, [
    ...startNames,
    'observations',
    'until',
    'resume',
    'seed',
    'localisationRadius',
    'inflation',
    'relaxation',
    'accuracy',
    ...filterSolverNames,
    ...supervisionNames,
  ]);
  checkSupervision(label, options);
  const { resume, initial, ignition } = options;
  if (initial !== undefined && !isRecord(initial))
    throw invalid(`${label}: initial`, 'an object of fields by their names', initial);
  if (typeof ignition === 'string')
    throw invalid(
      `${label}: ignition`,
      'a patch',
      ignition,
      'Give the mode of the switch as ignitionSwitch.',
    );
  if (resume !== undefined) {
    if (!isAssimilation(resume)) throw invalid(`${label}: resume`, `the result of ${label}`, resume);
    const given = startNames.filter((name) => options[name] !== undefined);
    if (given.length > 0)
      throw new WildfireError(
        'invalid-value',
        `${label}: resume brings its own members. Leave out ${given.join(', ')}.`,
      );
  }
  return readValues(label, { ...resume?.settings, ...defined(options) }, settingTable);
}
