/** Numbers as they read in prose and tables. Each refuses NaN. */
import { invalid } from "./check.ts";

function text(value: number, options: Intl.NumberFormatOptions): string {
  if (typeof value !== "number" || Number.isNaN(value)) throw invalid("value", "a number", value);
  return value.toLocaleString("en-GB", options).replace(/^-(?=[0.]*$)/, "").replace("-", "−");
}

/** A number to so many decimal places, with its thousands grouped. */
export function fixed(value: number, places = 0): string {
  return text(value, { minimumFractionDigits: places, maximumFractionDigits: places });
}

/** A number to so many significant digits. Whole numbers below 10¹² keep all of theirs. */
export function significant(value: number, digits = 4): string {
  const size = Math.abs(value);
  if (size > 0 && size < Infinity && (size < 1e-4 || size >= 1e12)) {
    return value.toExponential(digits - 1).replace(/\.?0*e\+?/, "e").replaceAll("-", "−");
  }
  return size >= 10 ** digits ? fixed(value) : text(value, { maximumSignificantDigits: digits });
}

/** A share of 1 as a percentage. */
export function percent(share: number, places = 1): string {
  return `${fixed(100 * share, places)}%`;
}

/** An error as the power of ten above it, and no lower than `floor`, where rounding takes over. */
export function bound(error: number, floor = 1e-11): string {
  if (!Number.isFinite(error)) throw invalid("error", "a finite number", error);
  const size = Math.abs(error);
  return `< 1e${size < floor ? Math.round(Math.log10(floor)) : Math.floor(Math.log10(size)) + 1}`
    .replace("-", "−");
}
