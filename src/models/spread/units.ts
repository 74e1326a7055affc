/** The units in which the fits of Rothermel's model hold, each in SI. */

/** In m. */
export const foot = 0.3048;
/** In m/s. */
export const footPerMinute = 0.00508;
/** In kg/m². */
export const poundPerSquareFoot = 4.882427636;
/** In J/kg. */
export const btuPerPound = 2326;
/** One Btu/(ft² min), in W/m². */
export const reactionIntensityUnit = 189.2754447;
/** In m/s. */
export const milePerHour = 0.44704;
