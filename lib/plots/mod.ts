/**
 * Results as figures: SVG text drawn by Observable Plot, with the plotted numbers as CSV.
 *
 * @module
 */
export { chart } from "./chart.ts";
export { type CurveOptions, plotCurves } from "./curves.ts";
export type { Axis, ChartOptions, Colour, Figure, Series } from "./figure.ts";
export { heatMap, type HeatMapOptions } from "./heat_map.ts";
export { plotSchedules, type ScheduleOptions } from "./schedules.ts";
