/** The ground's friction in the layer model of Cascón et al. */

/** d₀, d₁ and d₂ of the paper's first example, to give ξ in m. */
export const paperSlipCoefficients = [900, -200, 30] as const;
export const slipCoefficientNames = ['d0', 'd1', 'd2'] as const;

/** ξ = d₀ + d₁z₀ + d₂z₀². */
export function slipLengthOf(coefficients: ArrayLike<number>, roughness: number): number {
  return coefficients[0] + roughness * (coefficients[1] + roughness * coefficients[2]);
}

/** A quantity that is linear in the slip length. */
export interface LinearInSlip {
  readonly withoutSlip: number;
  readonly perSlip: number;
}

/** What 1, d₀, d₁ and d₂ multiply in such a quantity. */
export function slipPartsOf({ withoutSlip, perSlip }: LinearInSlip, roughness: number): number[] {
  return [withoutSlip, perSlip, perSlip * roughness, perSlip * roughness * roughness];
}
