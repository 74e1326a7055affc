import { isRecord } from '../core/checks.js';
import { brief, invalid } from '../core/errors.js';
import { minuteNumber, minutesPerDay } from '../models/weather/hour.js';
import type { FuelCourse } from '../workflows/conditioning/conditioning.js';
import type { ColumnDegradation } from '../workflows/heating/column.js';
import type { Degradation } from '../workflows/heating/particle.js';
import type { SubgridBurn } from '../workflows/heating/subgrid-cell.js';
import { type Curve, curveScene } from './curves.js';
import { combine, type Figure } from './figure.js';
import { checkFigureOptions, draw, type FigureOptions } from './frame.js';

type Panel = readonly [yLabel: string, curves: readonly Curve[]];

/** Two panels side by side, which share their x axis. */
function panels(label: string, xLabel: string, both: readonly Panel[], options: FigureOptions): Figure {
  if (options.yRange !== undefined)
    throw invalid(`${label}: yRange`, 'left out, since the two panels differ', options.yRange);
  const { title, ...rest } = options;
  return combine(
    both.map(([yLabel, curves], index) => {
      const own = {
        width: 400,
        ...rest,
        ...(title === undefined ? {} : { title: index === 0 ? title : ' ' }),
      };
      return draw(curveScene(label, curves, { ...own, xLabel, yLabel }), own);
    }),
  );
}

const holds = (value: unknown, part: string, name: string): boolean =>
  isRecord(value) && isRecord(value[part]) && name in value[part];

const solids = { water: 'Water', dryFuel: 'Dry fuel', char: 'Char', ash: 'Ash' };
const solidNames = Object.keys(solids) as (keyof typeof solids)[];

/** The temperature and the solids in time, from `degradeFuel` or `degradeColumn`. A column shows four layers, and its mean solids. */
export function plotDegradation(
  result: Degradation | ColumnDegradation,
  options: FigureOptions = {},
): Figure {
  const label = 'plotDegradation';
  if (!holds(result, 'final', 'char'))
    throw invalid(`${label}: the first argument`, 'the result of degradeFuel or degradeColumn', result);
  checkFigureOptions(label, options);
  const figure = (
    temperatures: Curve[],
    x: readonly number[],
    course: (name: keyof typeof solids) => readonly number[],
  ): Figure => {
    const masses = solidNames.map((name) => ({ x, y: course(name), label: solids[name] }));
    return panels(
      label,
      'Time (s)',
      [
        ['Temperature (K)', temperatures],
        ['Mass (kg per kg of dry fuel)', masses],
      ],
      options,
    );
  };
  if ('trajectory' in result) {
    const { trajectory } = result;
    return figure(
      [{ x: trajectory.time, y: trajectory.temperature, label: 'Particle' }],
      trajectory.time,
      (name) => trajectory[name],
    );
  }
  const { snapshots, depth } = result;
  const x = snapshots.map(({ time }) => time);
  const layers = [...new Set([0, 1, 2, 3].map((third) => Math.round((third * (depth.length - 1)) / 3)))];
  return figure(
    layers.map((layer) => ({
      x,
      y: snapshots.map(({ temperature }) => temperature[layer]),
      label: `${brief(100 * depth[layer], 2)} cm deep`,
    })),
    x,
    (name) => snapshots.map((each) => each[name].reduce((a, b) => a + b) / depth.length),
  );
}

/** The temperatures and the densities of `burnSubgridCell` in time. A pool is drawn while it holds fuel, with its hottest part dashed. */
export function plotSubgridBurn(result: SubgridBurn, options: FigureOptions = {}): Figure {
  const label = 'plotSubgridBurn';
  if (!holds(result, 'trajectory', 'wetDensity'))
    throw invalid(`${label}: the first argument`, 'the result of burnSubgridCell', result);
  checkFigureOptions(label, options);
  const { trajectory } = result;
  const x = trajectory.time;
  const pools = (['wet', 'dry'] as const).map((pool, colour) => {
    const density = trajectory[`${pool}Density`];
    const name = pool === 'wet' ? 'Wet fuel' : 'Dry fuel';
    const above = (deviations: number): (number | null)[] =>
      trajectory[`${pool}Temperature`].map((mean, at) =>
        density[at] > 1e-5 ? mean + deviations * trajectory[`${pool}Deviation`][at] : null,
      );
    const temperatures: Curve[] = [
      { x, y: above(0), colour, label: name },
      { x, y: above(Math.sqrt(3)), colour, style: 'dashed' },
    ];
    return { temperatures, density: { x, y: density, colour, label: name } };
  });
  const temperatures = [
    ...pools.flatMap((pool) => pool.temperatures),
    { x, y: trajectory.gasTemperature, colour: 2, label: 'Gas' },
  ];
  const densities = [
    ...pools.map((pool) => pool.density),
    { x, y: trajectory.oxygen, colour: 2, label: 'Oxygen' },
  ];
  return panels(
    label,
    'Time (s)',
    [
      ['Temperature (K)', temperatures],
      ['Density (kg/m³)', densities],
    ],
    options,
  );
}

/** Options of {@link plotConditioning}. */
export interface ConditioningPlotOptions extends FigureOptions {
  /** One for each probe. */
  readonly names?: readonly string[];
}

/**
 * The fuel's moisture and temperature through the days of `conditionFuel` or `conditionMesh`: at each probe, or without
 * any the mean. For a map, pass the result of `conditionFuel` to {@link plotField}.
 */
export function plotConditioning(
  result: { readonly history: FuelCourse },
  options: ConditioningPlotOptions = {},
): Figure {
  const label = 'plotConditioning';
  if (!holds(result, 'history', 'probes'))
    throw invalid(`${label}: the first argument`, 'the result of conditionFuel or conditionMesh', result);
  checkFigureOptions(label, options, ['names']);
  const { start, time, airTemperature, mean, probes } = result.history;
  const courses = probes.length > 0 ? probes : [mean];
  const { names = courses.map((_, index) => (probes.length > 0 ? `Probe ${index}` : 'Mean')), ...rest } =
    options;
  if (!(names instanceof Array) || names.length !== courses.length)
    throw invalid(`${label}: names`, `an array of ${courses.length}`, names);
  const x = time.map((seconds) => ((minuteNumber(start)! % minutesPerDay) + seconds / 60) / 60);
  const curves = (name: 'moisture' | 'temperature'): Curve[] =>
    courses.map((course, index) => ({ x, y: course[name], label: names[index] }));
  return panels(
    label,
    `Hours from the start of ${start.slice(0, 10)}`,
    [
      ['Moisture (kg/kg)', curves('moisture')],
      [
        'Temperature (K)',
        [...curves('temperature'), { x, y: airTemperature, label: 'Air', style: 'dashed' }],
      ],
    ],
    rest,
  );
}
