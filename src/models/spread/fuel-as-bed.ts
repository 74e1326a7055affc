/**
 * How a fuel model becomes the bed of `fuelBed`. The standard models were made for Rothermel's way of mixing sizes, so that is
 * kept: all of the load packs the bed, and each class counts towards its fineness and moisture by its surface.
 */
import type { Formula } from '../../core/formula.js';
import type { Model } from '../../core/model.js';
import { parameter, symbol } from '../../core/parameter.js';
import { formula } from '../../core/parser.js';
import { fuelBed } from '../fuel/fuel-bed.js';
import { type FuelModel, standardFuel } from './fuel-models.js';
import type { FuelSite } from './landscape.js';
import { curedShare, windAdjustment } from './rothermel.js';
import { foot, poundPerSquareFoot } from './units.js';

/** Places in the lists of a fuel model. */
const deadClasses = [0, 1, 2];
const fine = 0;
const herbs = 3;
const woody = 4;
/** 20 ft, in m. */
export const stationHeight = 20 * foot;

const overDead = (of: (index: number) => number): number =>
  deadClasses.reduce((total, index) => total + of(index), 0);

/** The values of the parameters of {@link bedOfFuels} that a fuel fixes, in SI units. */
export function fuelValues(fuel: FuelModel): Record<string, number> {
  const loads = fuel.loads.map((load) => load * poundPerSquareFoot);
  const fineness = fuel.surfaceToVolume.map((each) => each / foot);
  const deadSurface = overDead((index) => loads[index] * fineness[index]);
  const deadFineness = overDead((index) => loads[index] * fineness[index] ** 2) / deadSurface;
  return {
    deadLoad: overDead((index) => loads[index]),
    deadSurface,
    deadFineness,
    herbLoad: loads[herbs],
    herbFineness: fineness[herbs] || deadFineness,
    woodyLoad: loads[woody],
    woodyFineness: fineness[woody] || deadFineness,
    depth: fuel.depth * foot,
    particleDensity: (fuel.particleDensity * poundPerSquareFoot) / foot,
    relativeHeat: fuel.heatContent / standardFuel.heatContent,
  };
}

/** The share of a fuel's load that burns in the front. Sticks of over 6 mm burn behind it. */
export function fineShare({ loads }: FuelModel): number {
  return (loads[fine] + loads[herbs] + loads[woody]) / loads.reduce((total, load) => total + load);
}

/** The symbols of {@link bedOfFuels} that the place and the time fix, in the order of {@link siteValues}. */
export const siteSymbols = [
  'moisture',
  'herbMoisture',
  'cured',
  'woodyMoisture',
  'wind.x',
  'wind.y',
  'terrain.dx',
  'terrain.dy',
];

/** The wind at 20 ft that would give a site's fuel the same wind at midflame in the open. */
export function stationWind({ fuel, wind }: FuelSite): number[] {
  const share = windAdjustment(fuel);
  return [wind[0] / share, wind[1] / share];
}

export function siteValues(site: FuelSite): number[] {
  const { fuel, moisture, gradient } = site;
  const { loads, surfaceToVolume } = fuel;
  const cured = curedShare(fuel, moisture[herbs]);
  // Cured herbs are as dry as the finest dead fuel.
  const surfaceOf = (index: number): number =>
    loads[index] * surfaceToVolume[index] +
    (index === fine ? cured * loads[herbs] * surfaceToVolume[herbs] : 0);
  const dead = overDead((index) => surfaceOf(index) * moisture[index]) / overDead(surfaceOf);
  const [east, north] = stationWind(site);
  return [dead, moisture[herbs], cured, moisture[woody], east, north, gradient[0], gradient[1]];
}

/** Without any weight, it is the first value. */
function mean(first: Formula, firstWeight: Formula, second: Formula, secondWeight: Formula): Formula {
  return formula`${first} + (${second} - ${first}) * ${secondWeight} / max(1e-300, ${firstWeight} + ${secondWeight})`;
}

/**
 * A `fuelBed` whose properties are formulas in those of a fuel model, so that one model serves for all. The values of its
 * parameters are only stand-ins, but for the fire's width.
 */
export function bedOfFuels(width: number): Model {
  const standIn = (name: string): Formula => parameter(name, name.endsWith('Fineness') ? 6000 : 0.5);
  const herbLoad = standIn('herbLoad');
  const woodyLoad = standIn('woodyLoad');
  const herbFineness = standIn('herbFineness');
  const woodyFineness = standIn('woodyFineness');
  const curedLoad = herbLoad.times(standIn('cured'));
  const greenLoad = herbLoad.minus(curedLoad);
  const ofLive = (ofWoody: Formula, ofHerbs: Formula): Formula =>
    mean(ofWoody, woodyLoad.times(woodyFineness), ofHerbs, greenLoad.times(herbFineness));
  const bed = fuelBed({
    depth: 1,
    particleDensity: 500,
    packingRatio: standIn('deadLoad')
      .plus(curedLoad)
      .over(symbol('depth').times(symbol('particleDensity'))),
    surfaceToVolume: mean(
      standIn('deadFineness'),
      standIn('deadSurface'),
      herbFineness,
      curedLoad.times(herbFineness),
    ),
    moisture: 0.1,
    liveLoad: greenLoad.plus(woodyLoad),
    liveMoisture: ofLive(standIn('woodyMoisture'), standIn('herbMoisture')),
    liveSurfaceToVolume: ofLive(woodyFineness, herbFineness),
    windHeight: stationHeight,
    width,
  });
  return bed.set({
    heatOfCombustion: standIn('relativeHeat').times(bed.parameters.heatOfCombustion as number),
  });
}
