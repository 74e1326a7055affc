/** A growth law with its litter, its soil and its carbon accounts, as one system of ODEs. */
import { namesIn } from '../../core/algebra.js';
import { brief, invalid, WildfireError } from '../../core/errors.js';
import { constant, Formula, named, sum, where } from '../../core/formula.js';
import { mapValues } from '../../core/records.js';
import { allometry } from '../../models/vegetation/allometry.js';
import type { GrowingPlant } from '../../models/vegetation/growth-law.js';
import { coverFloor, leafAreaFloor, seedCover } from '../../models/vegetation/plants.js';
import { bestSaturation, soilDecay } from '../../models/vegetation/soil.js';
import type { CellEquations } from '../../numerics/cells/cell-steps.js';
import type { Formulas } from '../../numerics/cells/cells.js';
import type { GrowthSite } from './site.js';

const quantities = ['leafAreaIndex', 'cover', 'leafShare'] as const;
const floors = { leafAreaIndex: leafAreaFloor, cover: coverFloor, leafShare: 0 };
const plantScales = { leafAreaIndex: 0.1, cover: seedCover, leafShare: 1 };

/**
 * Beside the plants, a cell has its `litter`, all of its carbon as `stock`, and the `production` and `respiration` so
 * far. The soil is what is left of the stock, so seeding and the floors can neither make carbon nor lose it.
 */
export class GrowthEquations implements CellEquations {
  readonly scales: Record<string, number> = {
    litter: 1,
    stock: 1,
    production: Infinity,
    respiration: Infinity,
  };
  readonly inputs: readonly string[];
  /** The variables of the plants, with their least values. */
  readonly floors: Record<string, number> = {};

  constructor(private readonly site: GrowthSite) {
    const { label, names, law, forcings } = site;
    this.inputs = Object.keys(forcings);
    const trial = law.rates(this.standOf(new Proxy({}, { get: (_, name) => named(String(name)) })));
    names.forEach((name, index) => {
      for (const quantity of quantities) {
        const rate = trial?.[index]?.[quantity];
        if (rate === undefined && quantity === 'leafShare') continue;
        if (!(rate instanceof Formula))
          throw invalid(`${label}: the growth law's rate of ${quantity} for ${name}`, 'a formula', rate);
        const stray = [...namesIn(rate)].find(
          (used) => !names.some((each) => used.startsWith(`${each}.`)) && !(used in forcings),
        );
        if (stray === 'temperature')
          throw invalid(`${label}: temperature (in K)`, 'given for this growth law', undefined);
        if (stray) throw invalid(`${label}: each symbol in the growth law`, 'one that it was handed', stray);
        this.scales[`${name}.${quantity}`] = plantScales[quantity];
        this.floors[`${name}.${quantity}`] = floors[quantity];
      }
    });
  }

  private standOf(values: Formulas): GrowingPlant[] {
    const { law, productivityLaws } = this.site;
    return law.plants.map((plant) => {
      const leafAreaIndex = values[`${plant.name}.leafAreaIndex`];
      const { carbon, height } = allometry(plant, leafAreaIndex);
      const own = productivityLaws.get(plant.name)?.rate(plant, leafAreaIndex).times(law.yearLength);
      const productivity = own ?? values[`${plant.name}.productivity`];
      return {
        plant,
        leafAreaIndex,
        cover: values[`${plant.name}.cover`],
        leafShare: values[`${plant.name}.leafShare`] ?? constant(1),
        carbon,
        height,
        productivity,
        temperature: values.temperature,
      };
    });
  }

  bounded(values: Formulas): Formulas {
    // Not a maximum, which could hide a NaN.
    const floored = mapValues(this.floors, (floor, name) =>
      where(constant(floor).above(values[name]), floor, values[name]),
    );
    return { ...values, ...floored };
  }

  /** The rates of the plants as their law has them, without the floors. */
  freeRates(values: Formulas): Formulas {
    const { law, names } = this.site;
    const rates = law.rates(this.standOf(values));
    const all = names.flatMap((name, index) =>
      quantities.map((quantity) => [`${name}.${quantity}`, rates[index][quantity]] as const),
    );
    return Object.fromEntries(all.filter(([name]) => name in this.floors)) as Formulas;
  }

  private soilOf(stand: readonly GrowingPlant[], { stock, litter }: Formulas): Formula {
    return stock.minus(litter).minus(sum(stand.map(({ cover, carbon }) => cover.times(carbon))));
  }

  /** What the dead carbon gains, in kg/(m² yr), and the rate at which the soil loses it. */
  flows(values: Formulas): Record<'production' | 'fineLitterfall' | 'soilDecay', Formula> {
    const stand = this.standOf(values);
    const { soilTemperature, wilting, saturation = bestSaturation(wilting) } = values;
    const shed = stand.map(({ plant, leafAreaIndex, cover }) =>
      allometry(plant, leafAreaIndex).fineFuel.times(cover, plant.leafTurnover),
    );
    return {
      production: sum(stand.map(({ cover, productivity }) => cover.times(productivity))),
      fineLitterfall: sum(this.site.litterDecay ? shed : []),
      soilDecay: soilDecay(this.site.soilConstants, soilTemperature, saturation, wilting).times(
        this.site.law.yearLength,
      ),
    };
  }

  rates(stage: Formulas): Formulas {
    const values = this.bounded(stage);
    const { production, fineLitterfall, soilDecay } = this.flows(values);
    const respiration = soilDecay.times(this.soilOf(this.standOf(values), values).max(0));
    return {
      ...mapValues(this.freeRates(values), (rate, name) =>
        where(stage[name].above(this.floors[name]), rate, where(constant(0).above(rate), 0, rate)),
      ),
      litter: fineLitterfall.minus(values.litter.times(this.site.litterDecay ?? 0)),
      stock: production.minus(respiration),
      production,
      respiration,
    };
  }

  failure(code: 'no-convergence' | 'non-finite', time: number): WildfireError {
    const problem = code === 'non-finite' ? 'are not finite' : 'change too fast to be followed';
    const message = `${this.site.label}: the rates of growth ${problem} in year ${brief(time, 7)}.`;
    return new WildfireError(code, `${message} Check the growth law and its constants.`);
  }

  outputs(values: Formulas): Formulas {
    const stand = this.standOf(values);
    const sizes = stand.flatMap(({ plant, leafAreaIndex }) => {
      const { carbon, height, fineFuel, leaf } = allometry(plant, leafAreaIndex);
      return Object.entries({ carbon, height, fineFuel, rootCarbon: leaf }).map(
        ([size, value]) => [`${plant.name}.${size}`, value] as const,
      );
    });
    return { ...Object.fromEntries(sizes), soil: this.soilOf(stand, values) };
  }
}
