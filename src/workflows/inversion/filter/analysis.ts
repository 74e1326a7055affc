/** One analysis of an ensemble of fires: what is corrected, and how it is kept physical. */
import { finiteRange } from '../../../core/display.js';
import type { FieldEquation } from '../../../core/equations.js';
import { mapValues } from '../../../core/records.js';
import { sample } from '../../../core/sample.js';
import type { Steps } from '../../../core/steps.js';
import { isConstantInStep } from '../../../numerics/adjoint/jumps.js';
import { ambientOf } from '../../../numerics/run/lighting.js';
import type { Run } from '../../../numerics/run/result.js';
import { EnsembleField } from './ensemble.js';
import { type Innovations, innovationsOf } from './health.js';
import { withState } from './members.js';
import { label } from './options.js';
import type { SensorReading } from './readings.js';
import type { FilterSettings } from './result.js';
import { correct, type EnsembleFields, inflate } from './update.js';

/** Whether a field is a flag such as `wet`: only an update changes it, and it is 0 or 1 in every cell. */
export function isFlag(field: FieldEquation, values: Float64Array): boolean {
  const isSwitched = field.update !== undefined && isConstantInStep(field);
  return isSwitched && values.every((value) => value === 0 || value === 1);
}

/** A function that gives the nearest value that a cell may have. */
type Limiter = (value: number, cell: number) => number;

function largestIn({ values, size }: EnsembleField, cell: number): number {
  let largest = -Infinity;
  for (let at = cell * size; at < (cell + 1) * size; at++) largest = Math.max(largest, values[at]);
  return largest;
}

/** Members that are colder than the ambient by less than this share of their range have only rounded or overshot. */
const undershoot = 0.01;
/** An analysis may take the temperature this share of the members' range beyond it. */
const extrapolation = 0.1;

/** Regression overshoots on both sides of a sharp front. It would leave a cold trough ahead, and a spike behind. */
function temperatureLimiter(
  members: readonly Run[],
  { values }: EnsembleField,
  readings: readonly SensorReading[],
): Limiter {
  const [{ model, grid, time }] = members;
  const [coldest, hottest] = finiteRange(values);
  const [ambient] = finiteRange(sample(label, ambientOf({ model, grid }, time), grid));
  const read = readings.filter(({ field }) => field === 'temperature').map(({ value }) => value);
  const [lowest, highest] = finiteRange([coldest, hottest, ...read]);
  const margin = extrapolation * (highest - lowest);
  const isOnlyHeated = ambient - coldest <= undershoot * (hottest - coldest);
  const below = isOnlyHeated ? Math.min(coldest, ambient) : lowest - margin;
  // Noise can take a reading below absolute zero.
  const floor = model.parts.dimensionless ? below : Math.max(below, coldest / 2);
  return (value) => Math.min(Math.max(value, floor), highest + margin);
}

/** The limits of each field, from the members before the analysis. */
function limitersOf(
  members: readonly Run[],
  fields: EnsembleFields,
  readings: readonly SensorReading[],
  fuel: Float64Array,
): Record<string, Limiter> {
  const { equations } = members[0].model;
  const limiters: Record<string, Limiter> = {
    temperature: temperatureLimiter(members, fields.temperature, readings),
  };
  for (const field of equations.fields) {
    const { name, minimum = -Infinity, maximum = Infinity } = field;
    if (isFlag(field, fields[name].values)) limiters[name] = (value) => (value < 0.5 ? 0 : 1);
    else if (field === equations.biomass) {
      const most = fuel.map((first, cell) => Math.max(first, largestIn(fields[name], cell)));
      limiters[name] = (value, cell) => Math.min(Math.max(value, minimum), most[cell]);
    } else limiters[name] = (value) => Math.min(Math.max(value, minimum), maximum);
  }
  return limiters;
}

/** For each cell, the mean time of arrival among the members whose fire has reached it. */
function meanArrivals(members: readonly Run[]): Float64Array {
  return members[0].arrivalTime.data.map((_, cell) => {
    let sum = 0;
    let count = 0;
    for (const { arrivalTime } of members) {
      if (arrivalTime.data[cell] === Infinity) continue;
      sum += arrivalTime.data[cell];
      count++;
    }
    return count > 0 ? sum / count : Infinity;
  });
}

/** The members after the readings of their time, and how well they had foreseen those. */
export function* analyse(
  members: readonly Run[],
  readings: readonly SensorReading[],
  settings: FilterSettings,
  /** The most that any member had in each cell at the start. */
  fuel: Float64Array,
): Steps<{ members: Run[]; innovations: Innovations }> {
  const [first] = members;
  const gather = (read: (member: Run) => Float64Array): EnsembleField => new EnsembleField(members.map(read));
  const fields = mapValues(first.fields, (_, name) => gather((member) => member.fields[name].data));
  const limiters = limitersOf(members, fields, readings, fuel);
  // What the cells have been through is corrected too, or the burnt area would keep the fire that was taken away.
  const reached = gather(({ arrivalTime }) => arrivalTime.data.map((time) => (time < Infinity ? 1 : 0)));
  const peak = gather(({ peakTemperature }) => peakTemperature.data);
  const [coolestPeak, hottestPeak] = finiteRange(peak.values);
  const all = { ...fields, '@reached': reached, '@peak': peak };
  inflate(all, settings.inflation);
  const innovations = innovationsOf(fields, readings);
  yield* correct(all, readings, first.grid, settings);

  const usualArrival = meanArrivals(members);
  const corrected: Run[] = [];
  for (const [index, member] of members.entries()) {
    const own = member.arrivalTime.data;
    const arrivalTime = reached.member(index).map((share, cell) => {
      if (share < 0.5) return Infinity;
      return own[cell] < Infinity ? own[cell] : usualArrival[cell];
    });
    const state = {
      fields: mapValues(fields, (field, name) => field.member(index).map(limiters[name])),
      arrivalTime,
      peakTemperature: peak.member(index).map((value) => Math.min(Math.max(value, coolestPeak), hottestPeak)),
    };
    corrected.push(withState(member, state));
    yield;
  }
  return { members: corrected, innovations };
}
