/** One fire of a cycle: map the stand to fuel, burn it, and apply the damage. */
import { checkFunction, checkNumber, inRange, isRecord } from '../../core/checks.js';
import { invalid, type Warning, WildfireError } from '../../core/errors.js';
import { type Field, toField } from '../../core/field.js';
import { awaited, inRanges, type Steps } from '../../core/steps.js';
import { share } from '../../models/vegetation/inputs.js';
import type { TemperatureHistory } from '../../models/vegetation/medfate/heat-damage.js';
import { coverFloor, leafAreaFloor, type PlantName } from '../../models/vegetation/plants.js';
import { fuelOf, type Stand } from '../../models/vegetation/stand.js';
import { rootBetween } from '../../numerics/solvers/roots.js';
import type { Cells } from '../../numerics/cells/cells.js';
import { carbonFunction, meanOf, standInCell } from './cells.js';
import { proportionalDamage } from './damage.js';
import { relativeFuel } from './fuel-maps.js';
import type { DamageRule, Fire, FireRegime, FireScene, FuelMap } from './rules.js';
import type { GrowthSite } from './site.js';

/** The fires of a cycle. It needs both `fireRegime` and `fire`, or neither. */
export interface CycleFireOptions {
  /** When they come: {@link regularFires}, {@link ctemIgnition}, {@link seibIgnition}, or a function of your own. */
  readonly fireRegime?: FireRegime;
  /** Another name for `fireRegime`. Give only one of the two. */
  readonly ignition?: FireRegime;
  readonly fire?: Fire;
  /** {@link relativeFuel} by default. */
  readonly fuel?: FuelMap;
  /** {@link proportionalDamage} by default. */
  readonly damage?: DamageRule;
  /** For whatever is random. A whole number, 0 by default. */
  readonly seed?: number;
}

/** {@link CycleFireOptions} that are sure to have fires, with the regime under its other name. */
export interface FireOptions extends CycleFireOptions {
  /** Another name for `fireRegime`. */
  readonly ignition: FireRegime;
  readonly fire: Fire;
}

export const fireNames = ['fireRegime', 'ignition', 'fire', 'fuel', 'damage', 'seed'] as const;

/** The regime, under either of its names. */
export function regimeOf(label: string, { fireRegime, ignition }: CycleFireOptions): FireRegime | undefined {
  if (fireRegime === undefined) return ignition;
  if (ignition === undefined) return fireRegime;
  throw new WildfireError(
    'invalid-value',
    `${label} has both fireRegime and ignition, which are two names of one option. Leave out ignition.`,
  );
}

/** One fire. On a map, its values are means over all cells. */
export interface FireRecord {
  /** In years. */
  readonly time: number;
  /** The share of the cells that it reached. */
  readonly burntShare: number;
  /** w, in kg/m². */
  readonly load: number;
  /** Y₀. */
  readonly biomass: number;
  /** Y∞. */
  readonly terminalBiomass: number;
  /** In kg C/m². */
  readonly emission: number;
  /** What it killed and did not burn, in kg C/m². */
  readonly newLitter: number;
  readonly before: Stand;
  readonly after: Stand;
}

/** What one fire changed. */
interface Burnt extends Omit<FireRecord, 'time' | 'before' | 'after'> {
  /** The arrays that it changed. */
  readonly changed: Cells;
  readonly reached: readonly number[];
}

type Fuel = Pick<FireScene, 'load' | 'depth' | 'biomass' | 'parameters'> & {
  spared: (readonly PlantName[] | undefined)[];
};

/** Cells between two chances to cancel. */
const batch = 200;

export class Burner {
  readonly regime: FireRegime;
  private readonly fire: Fire;
  private readonly fuelMap: FuelMap;
  private readonly damage: DamageRule;
  private readonly carbonFunctions: ((leafAreaIndex: number) => number)[];

  constructor(
    private readonly site: GrowthSite,
    options: CycleFireOptions,
    private readonly warn: (warning: Warning) => void,
  ) {
    const { label } = site;
    const { fire, fuel, damage = proportionalDamage() } = options;
    const regime = regimeOf(label, options);
    if (typeof regime !== 'function') {
      const name = options.ignition === undefined ? 'fireRegime' : 'ignition';
      throw invalid(
        `${label}: ${name}`,
        'a rule for when fires come, such as regularFires({ interval })',
        regime,
      );
    }
    if (!isRecord(fire) || typeof fire.burn !== 'function')
      throw invalid(`${label}: fire`, 'the result of lumpedFire, pdeFire or frontFire, or { burn }', fire);
    // Without a model, nothing reads Y₀, and a full load is no cause for a warning.
    const fuelMap = fuel ?? (fire.model ? relativeFuel() : () => ({ biomass: 1 }));
    checkFunction(`${label}: fuel`, fuelMap);
    checkFunction(`${label}: damage`, damage);
    this.regime = regime;
    this.fire = fire;
    this.fuelMap = fuelMap;
    this.damage = damage;
    this.carbonFunctions = site.law.plants.map(carbonFunction);
  }

  private *mapFuel(state: Cells): Steps<Fuel> {
    const { label, cells, grid, names } = this.site;
    const blank = (): Field => toField(new Float64Array(cells).fill(NaN), grid?.cells ?? [1]);
    const mapped: Fuel = { load: blank(), depth: blank(), biomass: blank(), parameters: {}, spared: [] };
    const fields: Record<string, Field> = mapped.parameters;
    const mapCells = (from: number, to: number): void => {
      for (let cell = from; cell < to; cell++) {
        const fuel = fuelOf(standInCell(names, state, cell));
        const { biomass, parameters = {}, spared, warnings } = this.fuelMap(fuel, this.fire.model) ?? {};
        mapped.load.data[cell] = fuel.load;
        mapped.depth.data[cell] = fuel.depth;
        mapped.spared[cell] = spared;
        mapped.biomass.data[cell] = checkNumber(`${label}: the fuel map's biomass`, biomass, share);
        for (const name in parameters) {
          fields[name] ??= blank();
          fields[name].data[cell] = parameters[name];
        }
        warnings?.forEach(this.warn);
      }
    };
    yield* inRanges(cells, mapCells, batch);
    return mapped;
  }

  /** C′ = C − φF and ν′ = (1 − μ)ν. What burns is emitted, and what dies stays in the stock, as soil. */
  private harm(
    state: Cells,
    changed: Cells,
    cell: number,
    consumed: number,
    spared: readonly PlantName[] | undefined,
    history?: () => TemperatureHistory,
  ): Pick<FireRecord, 'emission' | 'newLitter'> {
    const { label, names } = this.site;
    const { plants, litter } = standInCell(names, state, cell);
    let emission = consumed * litter;
    let dead = 0;
    changed.litter[cell] -= emission;
    names.forEach((plant, index) => {
      const before = plants[plant]!;
      const damage = this.damage({ plant, state: before, consumed, history });
      const killed = checkNumber(`${label}: the damage rule's killed`, damage?.killed, share);
      const burnt = checkNumber(
        `${label}: the damage rule's consumed`,
        damage.consumed ?? (spared?.includes(plant) ? 0 : consumed),
        share,
      );
      const carbonAt = this.carbonFunctions[index];
      const left = carbonAt(before.leafAreaIndex) - burnt * before.fineFuel;
      const leafArea =
        rootBetween((at) => carbonAt(at) - left, leafAreaFloor, before.leafAreaIndex) ?? leafAreaFloor;
      const cover = Math.max(coverFloor, (1 - killed) * before.cover);
      emission += before.cover * (carbonAt(before.leafAreaIndex) - carbonAt(leafArea));
      dead += (before.cover - cover) * carbonAt(leafArea);
      changed[`${plant}.leafAreaIndex`][cell] = leafArea;
      changed[`${plant}.cover`][cell] = cover;
    });
    changed.stock[cell] -= emission;
    changed.emission[cell] += emission;
    return { emission, newLitter: dead };
  }

  *burn(state: Cells, moment: Pick<FireScene, 'time' | 'random' | 'signal'>): Steps<Burnt> {
    const { label, cells, grid, names } = this.site;
    const { spared, ...fuel } = yield* this.mapFuel(state);
    const outcome = yield* awaited(Promise.resolve(this.fire.burn({ ...moment, grid, ...fuel })));
    const consumed = Array.from(outcome?.consumed ?? []);
    if (consumed.length !== cells || !consumed.every((each) => inRange(each, share)))
      throw invalid(
        `${label}: the fire's consumed`,
        `an array of ${cells} shares from 0 to 1`,
        outcome?.consumed,
      );
    outcome.warnings?.forEach(this.warn);

    const keys = [
      'litter',
      'stock',
      'emission',
      ...names.flatMap((name) => [`${name}.cover`, `${name}.leafAreaIndex`]),
    ];
    const changed = Object.fromEntries(keys.map((key) => [key, state[key].slice()]));
    const reached = [...consumed.keys()].filter((cell) => consumed[cell] > 0);
    let emission = 0;
    let newLitter = 0;
    for (const cell of reached) {
      let kept: TemperatureHistory | undefined;
      const { history } = outcome;
      const losses = this.harm(
        state,
        changed,
        cell,
        consumed[cell],
        spared[cell],
        history && (() => (kept ??= history(cell))),
      );
      emission += losses.emission / cells;
      newLitter += losses.newLitter / cells;
      yield;
    }
    const { load, biomass } = fuel;
    return {
      changed,
      reached,
      emission,
      newLitter,
      burntShare: reached.length / cells,
      load: meanOf(load.data),
      biomass: meanOf(biomass.data),
      terminalBiomass: meanOf(biomass.data.map((start, cell) => start * (1 - consumed[cell]))),
    };
  }
}
