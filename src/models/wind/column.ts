/** The air over one place, in the layer model. Equation numbers are those of Cascón et al. Any unit of length. */
export class AirColumn {
  /**
   * @param ground The altitude H.
   * @param lid The altitude δ.
   * @param slip The slip length ξ.
   */
  constructor(
    readonly ground: number,
    readonly lid: number,
    readonly slip: number,
  ) {}

  /** m (8): the wind at an altitude for a unit gradient of the potential. */
  pressureWind(z: number): number {
    const height = z - this.ground;
    const depth = this.lid - this.ground;
    return height ** 2 / 2 - depth * (height + this.slip);
  }

  /** k (9): the same for a unit gradient of the scaled temperature. */
  thermalWind(z: number): number {
    const { ground, lid, slip } = this;
    const profile = (at: number): number => (at * (at * at * (4 * lid - at) - 8 * lid ** 3)) / 24;
    const shear = (ground * ground * (3 * lid - ground) - 2 * lid ** 3) / 6;
    return profile(z) - profile(ground) + slip * shear;
  }

  /** −∫ m dz from the ground up to an altitude. At the lid it is a (11). */
  pressureFlux(z = this.lid): number {
    const height = z - this.ground;
    const depth = this.lid - this.ground;
    return height * (depth * (height / 2 + this.slip) - height ** 2 / 6);
  }

  /** −∫ k dz likewise, which at the lid is r. Three Gauss points are exact for a quartic. */
  thermalFlux(z = this.lid): number {
    const middle = (z + this.ground) / 2;
    const half = (z - this.ground) / 2;
    const offset = half * Math.sqrt(0.6);
    const outer = this.thermalWind(middle - offset) + this.thermalWind(middle + offset);
    return (-half * (5 * outer + 8 * this.thermalWind(middle))) / 9;
  }

  /** Equation 7 in terms of the layer's flux: V = perFlux × V̄ + perHeat × ∇t̂. */
  perFlux(z: number): number {
    return -this.pressureWind(z) / this.pressureFlux();
  }

  perHeat(z: number): number {
    return this.thermalWind(z) + this.perFlux(z) * this.thermalFlux();
  }
}
