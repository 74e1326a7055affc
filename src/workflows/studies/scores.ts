import {
  type Burn,
  type BurnMask,
  type BurnOptions,
  burntCells,
  checkBurnOptions,
  checkSameCells,
} from './burnt-cells.js';

/** The result of {@link burnScores}. A score that would be 0/0 is `NaN`. */
export type BurnScores = Readonly<{
  /** a: cells that burnt in both. */
  hits: number;
  /** b: cells that burnt only in the simulation. */
  falseAlarms: number;
  /** c: cells that burnt only in the observation. */
  misses: number;
  /** d: cells that burnt in neither. */
  correctRejections: number;
  /** a/(a + b + c): the overlap over the union. 1 is perfect. */
  jaccard: number;
  /** 2a/(2a + b + c). 1 is perfect. */
  sorensen: number;
  /** PC = (a + d)/n. Like F and TSS, it depends on how much unburnt ground the grid takes in. */
  proportionCorrect: number;
  /** FB = (a + b)/(a + c): the simulated area over the observed. */
  frequencyBias: number;
  /** FAR = b/(a + b). */
  falseAlarmRatio: number;
  /** H = a/(a + c). */
  hitRate: number;
  /** F = b/(b + d). */
  falseAlarmRate: number;
  /** TSS = (ad − bc)/((a + c)(b + d)), which is H − F. */
  trueSkill: number;
}>;

/**
 * How well a simulated burn matches an observed one on the same grid. Two runs are compared at the earlier of their
 * ends by default. Cells that are unknown in either are left out.
 */
export function burnScores(
  simulated: Burn | BurnMask,
  observed: Burn | BurnMask,
  options: BurnOptions = {},
): BurnScores {
  const ends = ([simulated, observed] as Burn[]).flatMap((fire) =>
    fire?.arrivalTime && Number.isFinite(fire.time) ? [fire.time] : [],
  );
  const time = checkBurnOptions('burnScores', options) ?? (ends.length > 0 ? Math.min(...ends) : undefined);
  const forecast = burntCells('burnScores: simulated', simulated, time);
  const truth = burntCells('burnScores: observed', observed, time);
  checkSameCells('burnScores: observed', truth.grid, forecast.grid);
  let hits = 0;
  let falseAlarms = 0;
  let misses = 0;
  let correctRejections = 0;
  forecast.burnt.forEach((isForecast, cell) => {
    const isObserved = truth.burnt[cell];
    if (Number.isNaN(isForecast + isObserved)) return;
    if (isForecast && isObserved) hits++;
    else if (isForecast) falseAlarms++;
    else if (isObserved) misses++;
    else correctRejections++;
  });
  const hitRate = hits / (hits + misses);
  const falseAlarmRate = falseAlarms / (falseAlarms + correctRejections);
  return {
    hits,
    falseAlarms,
    misses,
    correctRejections,
    jaccard: hits / (hits + falseAlarms + misses),
    sorensen: (2 * hits) / (2 * hits + falseAlarms + misses),
    proportionCorrect: (hits + correctRejections) / (hits + falseAlarms + misses + correctRejections),
    frequencyBias: (hits + falseAlarms) / (hits + misses),
    falseAlarmRatio: falseAlarms / (hits + falseAlarms),
    hitRate,
    falseAlarmRate,
    trueSkill: hitRate - falseAlarmRate,
  };
}
