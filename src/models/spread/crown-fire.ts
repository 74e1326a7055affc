/** The intensity of a surface fire that ignites the crowns above it, in W/m (Van Wagner, 1977). */
export function crowningIntensity(baseHeight: number, foliarMoisture: number): number {
  const heatOfIgnition = 460 + 2590 * foliarMoisture;
  return 1000 * (0.01 * baseHeight * heatOfIgnition) ** 1.5;
}
