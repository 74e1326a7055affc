/** The two-phase, depth-averaged forest fire model of Kuleshov and Myshetskaya. */
import { checkOptions } from '../../core/checks.js';
import { flag, meaningOf, type OptionRule, type OptionTable, readOptions } from '../../core/options.js';
import { declare } from '../../core/parameter.js';
import { createSystem, readSystem, type SystemFamily } from '../../core/system-family.js';
import { lawsOf } from '../../numerics/hyperbolic/laws.js';
import type { BurningSystem, SplitSystem } from '../../numerics/hyperbolic/system.js';
import { papers } from '../papers.js';
import { type GasConstants, gasConstants } from './constants.js';
import { Mixture } from './mixture.js';
import { notationOf } from './notation.js';
import { type GasForm, gasPhysics } from './stages.js';

/** Options of {@link twoPhaseGas}. */
export interface GasOptions extends Partial<GasConstants> {
  /** V₀ above the layer, `[east, north]`, in m/s. None by default. */
  readonly wind?: readonly number[];
  /** Takes the low-Mach form, in which sound is this many times slower, from 1 to 30. By default the gas is fully compressible. */
  readonly soundSlowing?: number;
  /** What the vented gas takes along: its `'enthalpy'`, the default, or as the paper has it, its `'energy'`. */
  readonly vented?: 'enthalpy' | 'energy';
  /** Whether mass takes its heat along when it changes phase. True by default; in the paper it does not. */
  readonly carriesHeat?: boolean;
}

/** The two-phase gas, with the names of its parameters and of the fields that a run can start from. */
export type Gas = BurningSystem<
  keyof GasConstants | 'wind' | 'soundSlowing',
  | 'temperature'
  | 'solidTemperature'
  | 'pressure'
  | 'density'
  | 'velocityX'
  | 'velocityY'
  | 'fuel'
  | 'char'
  | 'ash'
  | 'co'
  | 'oxygen'
  | 'co2'
  | 'water'
  | 'soot'
>;

const formOptions = {
  lowMach: flag(false),
  vented: { default: 'enthalpy', choices: ['enthalpy', 'energy'] },
  carriesHeat: flag(true),
} satisfies OptionTable<GasForm>;

const soundSlowing = { default: 1, symbol: 'N', minimum: 1, maximum: 30 };

const family: SystemFamily<GasForm, SplitSystem> = {
  name: 'twoPhaseGas',
  checkForm: (label, form) => readOptions(label, form, formOptions),
  declare({ lowMach }) {
    const scalars: Record<string, OptionRule> = { ...gasConstants, ...(lowMach && { soundSlowing }) };
    return [
      ...Object.entries(scalars).map(([name, rule]) => declare(name, rule.default, meaningOf(rule), false)),
      declare('wind', [0, 0], { symbol: 'V', unit: 'm/s' }, true),
    ];
  },
  build: gasPhysics,
  laws: (form, parameters) => lawsOf(gasPhysics(form, parameters), notationOf(new Mixture(parameters))),
  citations: () => [papers.kuleshov],
};

/**
 * A gas that flows through burning fuel, each at its own temperature, for `simulateSystem`. Its constants and its wind
 * are parameters, and so is `soundSlowing` if that is given. It is verified, but not calibrated against any fire.
 */
export function twoPhaseGas(options: GasOptions = {}): Gas {
  checkOptions(family.name, options, [
    ...Object.keys(gasConstants),
    'wind',
    'soundSlowing',
    'vented',
    'carriesHeat',
  ]);
  const { vented, carriesHeat, ...given } = options;
  // As for every option with a default, null stands for that default.
  const values = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value !== undefined && value !== null),
  );
  const form = { lowMach: values.soundSlowing !== undefined, vented, carriesHeat };
  return createSystem(family, form, values) as Gas;
}

/** The gas that `toJSON` saved, from that result or from its text. */
export function gasFromJSON(json: unknown): Gas {
  return readSystem('gasFromJSON', json, [family]) as Gas;
}
