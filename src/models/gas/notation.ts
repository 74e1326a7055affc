import type { Notation } from '../../numerics/hyperbolic/laws.js';
import { ventRate } from './flow.js';
import { type Mixture, specificGasConstant } from './mixture.js';

const chemicalNames = { co: 'CO', oxygen: 'O', co2: 'CO2', water: 'H2O', soot: 'soot' };

/** The symbols with which the gas's equations are printed. */
export function notationOf(mixture: Mixture): Notation {
  const species = Object.entries(chemicalNames);
  return {
    symbols: {
      density: '\\rho',
      momentumX: 'M_x',
      momentumY: 'M_y',
      energy: '\\mathcal{E}',
      ...Object.fromEntries(species.map(([name, text]) => [`${name}Density`, `\\rho_\\text{${text}}`])),
      fuel: 'm_1',
      char: 'm_2',
      ash: 'm_3',
      solidHeat: 'H_s',
      u: 'u',
      v: 'v',
      pores: '\\varphi',
    },
    definitions(fields) {
      const gas = mixture.gas(fields);
      return {
        '\\varphi_s': mixture.solidVolume(fields),
        '\\varphi': mixture.porosity(fields),
        a_v: mixture.surface(fields),
        'c_\\Sigma': mixture.solidCapacity(fields),
        T_1: mixture.solidTemperature(fields),
        u: gas.velocityX,
        v: gas.velocityY,
        ...Object.fromEntries(species.map(([name, text]) => [`C_\\text{${text}}`, gas[name]])),
        T: gas.temperature,
        R: specificGasConstant(gas),
        p: gas.pressure,
        '\\rho_g': mixture.conserved(gas).density,
        '\\omega': ventRate(mixture, gas.temperature),
      };
    },
  };
}
