/**
 * The speed of a plane front in a bed, written out from the equations in docs/fuel-bed.md. They are linear on each
 * side of the point of ignition, so weighing them by the modes that grow away from it leaves one equation for the speed.
 * It takes the fuel to burn to the end, which matters little unless it is wet.
 */
export function exactSpeed(p, slope = 0) {
  const density = p.packingRatio * p.particleDensity + p.liveLoad / p.depth;
  const rise = 300;
  const load = density * p.depth;
  const live = p.liveLoad / load;
  const liveFineness = typeof p.liveSurfaceToVolume === 'number' ? p.liveSurfaceToVolume : p.surfaceToVolume;
  const fineness = (1 - live) * p.surfaceToVolume + live * liveFineness;
  const water =
    p.moisture + live * p.liveWaterLimit * Math.tanh((p.liveMoisture - p.moisture) / p.liveWaterLimit);
  const open = p.width > 1 ? 1 / (1 + (density / p.packedDensity) ** 2) : 0;
  const draught = open * (1 - 1 / p.width);
  const narrowing = p.width < 1 ? 1 + p.narrowWidth ** 2 * (p.width ** -2 - 1) : 1;
  const lengthening = 1 + (p.lifetimeGain * open * (p.width - 1)) / (p.width + p.saturationWidth);
  const particleTime = (narrowing * (75_590 / 450) * p.particleDensity) / fineness;
  const rate = 1 / (particleTime + ((1 - draught) * load) / p.ventilation);
  const dry = density * 1500 * Math.exp(-p.thickParticle / fineness);
  const wet = dry + (density * water * (4190 * 73 + 2.257e6)) / rise;
  const k = (1500 * density * p.mixing * p.depth * Math.sqrt(9.81 * p.depth)) / (1 + load / p.activeLoad);
  const [cold, hot] = [0.1, p.coolingRatio].map((ratio) => ratio * dry * rate);
  const release = density * rate * p.heatOfCombustion * (1 - (p.moisture / p.extinctionMoisture) ** 10);
  const wind = (p.wind * Math.log(2 / 0.03)) / Math.log(p.windHeight / 0.03);
  const bending = Math.hypot(wind, p.flameRise) / Math.hypot(wind, p.flameRise, p.indraft * draught);
  const air = wind * bending + p.slopeWind * slope;
  const velocity = air * (1 + p.flameRise / Math.hypot(air, p.flameRise));
  const surplus = (c) => {
    const ahead = Math.hypot(c * wet, 2 * Math.sqrt(k * cold));
    const behind = Math.hypot(c * dry, 2 * Math.sqrt(k * hot));
    const forwards = (2 * cold) / (c * wet + ahead);
    const backwards = (c * dry + behind) / (2 * k);
    const reach =
      (velocity - c * Math.sqrt(1 + density / p.slowingDensity)) *
      p.flameLifetime *
      lengthening *
      Math.sqrt(p.depth / 9.81);
    const lead = Math.max(0, reach);
    const lag = Math.max(0, -reach);
    const burning = 1 / (backwards + rate / c);
    const flames = (lead / (1 + forwards * lead) + burning / (1 + backwards * lag)) / (1 + (lead * rate) / c);
    const needed = (rise * (c * wet + ahead + behind - c * dry)) / 2;
    return release * ((1 - p.flameShare) * burning + p.flameShare * flames) - needed;
  };
  let low = 20;
  while (surplus(low) < 0) if ((low /= 1.05) < 1e-5) return 0;
  let high = 1.05 * low;
  for (let round = 0; round < 50; round++) {
    const middle = (low + high) / 2;
    [low, high] = surplus(middle) > 0 ? [middle, high] : [low, middle];
  }
  return low;
}
