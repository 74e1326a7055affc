/**
 * Figures, one call each, in Node, in notebooks and in the browser.
 *
 * @module wildfire-pde/plot
 */

export {
  plotPhasePortrait,
  plotProfiles,
  plotSpeedCurve,
  plotTerminalBiomass,
  type PortraitOptions,
  type ProfileOptions,
  type SpeedCurvePlotOptions,
} from './analyses.js';
export type { Scheme as ColourScheme } from './colours.js';
export { type Curve, type CurveOptions, plotCurves, plotTable, type TableOptions } from './curves.js';
export { combine, type Figure } from './figure.js';
export type { FigureOptions } from './frame.js';
export { type ArrivalPlotOptions, type FieldPlotOptions, plotArrival, plotField } from './maps.js';
export { plotRiskMap, type RiskPlotOptions } from './risk.js';
