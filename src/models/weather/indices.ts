// Equation numbers are those of Van Wagner and Pickett (1985).
import { litterMoisture, type MoistureCodes } from './codes.js';

/** Equations 24 to 26. The report's program rounds 0.208 × 91.9 to 19.115. */
function initialSpread(moisture: number, windKmh: number): number {
  return 19.115 * Math.exp(0.05039 * windKmh - 0.1386 * moisture) * (1 + moisture ** 5.31 / 4.93e7);
}

/** Equation 27. */
function buildup(dmc: number, dc: number): number {
  if (dmc === 0) return 0;
  const share = (0.8 * dc) / (dmc + 0.4 * dc);
  return dmc <= 0.4 * dc ? share * dmc : Math.max(0, dmc - (1 - share) * (0.92 + (0.0114 * dmc) ** 1.7));
}

/** Equations 28 to 30. */
function intensity(isi: number, bui: number): number {
  const fuel = bui <= 80 ? 0.626 * bui ** 0.809 + 2 : 1000 / (25 + 108.64 * Math.exp(-0.023 * bui));
  const linear = 0.1 * isi * fuel;
  return linear > 1 ? Math.exp(2.72 * (0.434 * Math.log(linear)) ** 0.647) : linear;
}

/** What follows from a day's codes and wind. */
export function indices(
  { ffmc, dmc, dc }: MoistureCodes,
  windKmh: number,
  scale: number,
): Record<'isi' | 'bui' | 'fwi' | 'dsr', number> {
  const isi = initialSpread(litterMoisture(ffmc, scale), windKmh);
  const bui = buildup(dmc, dc);
  const fwi = intensity(isi, bui);
  return { isi, bui, fwi, dsr: 0.0272 * fwi ** 1.77 };
}
