/** The explorer's controls, and their state as an address. */
import { range } from "d3-array";
import { percent } from "../../lib/format.ts";

/** The paper's problem, in 390 bins. */
export const DEFAULTS = {
  kernel: "offsetPowerLaw",
  kappa: 0.5,
  offset: 2,
  decay: 10,
  benchmark: "vwap",
  from: 0,
  to: 50,
  volume: "flat",
  bins: 390,
  riskAversion: 0,
  drift: 0,
  halfSpread: 0,
  oneSided: false,
  participation: Infinity,
  speed: Infinity,
};

export type Settings = typeof DEFAULTS;
export type Key = keyof Settings;
type Value = Settings[Key];

/** A menu if it has `names`, a box to tick if its values are true and false, and else a slider. */
export interface Control {
  group: string;
  label: string;
  values: readonly Value[];
  names?: readonly string[];
  format?(value: number): string;
  /** Whether it has any effect, given the other settings. */
  applies?(settings: Settings): boolean;
}

function menu(options: Record<string, string>): Pick<Control, "values" | "names"> {
  return { values: Object.keys(options), names: Object.values(options) };
}

const hasWindow = ({ benchmark }: Settings): boolean => benchmark.endsWith("wap");

export const CONTROLS: Record<Key, Control> = {
  kernel: {
    group: "Impact",
    label: "Kernel",
    ...menu({
      offsetPowerLaw: "1/(offset + t^κ)",
      powerLaw: "Power law",
      shiftedPowerLaw: "Shifted power law",
      exponential: "Exponential",
      linear: "Linear",
      bump: "Rises, then decays",
    }),
  },
  kappa: {
    group: "Impact",
    label: "Exponent κ",
    values: range(1, 20).map((i) => i / 20),
    applies: ({ kernel }) => /powerLaw/i.test(kernel),
  },
  offset: {
    group: "Impact",
    label: "Offset",
    values: [0.2, 0.5, 1, 1.5, 2, 3, 5, 10],
    applies: ({ kernel }) => kernel === "offsetPowerLaw",
  },
  decay: {
    group: "Impact",
    label: "Decay time",
    values: [0.5, 1, 2, 3, 5, 7, 10, 15, 25, 35, 50, 100],
    applies: ({ kernel }) => kernel !== "offsetPowerLaw" && kernel !== "powerLaw",
  },
  benchmark: {
    group: "Benchmark and market",
    label: "Benchmark",
    ...menu({ vwap: "VWAP", twap: "TWAP", arrival: "Arrival price", close: "Close" }),
  },
  from: {
    group: "Benchmark and market",
    label: "Window opens",
    values: range(50),
    applies: hasWindow,
  },
  to: {
    group: "Benchmark and market",
    label: "Window closes",
    values: range(1, 51),
    applies: hasWindow,
  },
  volume: {
    group: "Benchmark and market",
    label: "Volume",
    ...menu({ flat: "Flat", u: "U-shaped", close: "Heavy close", lunch: "Lunch break" }),
  },
  bins: {
    group: "Benchmark and market",
    label: "Bins",
    values: [390, 50],
    names: ["390", "50, as in the paper"],
  },
  riskAversion: {
    group: "Risk and costs",
    label: "Risk aversion γ",
    values: [0, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 3, 7, 15, 40, 100],
  },
  drift: {
    group: "Risk and costs",
    label: "Drift per unit of time",
    values: range(-20, 21).map((i) => i / 4),
  },
  halfSpread: {
    group: "Risk and costs",
    label: "Half spread δ",
    values: [0, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 100],
  },
  oneSided: { group: "Constraints", label: "No buys", values: [false, true] },
  participation: {
    group: "Constraints",
    label: "Largest share of volume",
    values: [0.03, 0.04, 0.05, 0.06, 0.08, 0.1, 0.15, 0.2, 0.3, 0.5, Infinity],
    format: (share) => percent(share, 0),
  },
  speed: {
    group: "Constraints",
    label: "Top speed",
    values: [1, 1.1, 1.25, 1.5, 2, 3, 5, 10, Infinity],
    format: (times) => `${times} × even`,
  },
};

export const KEYS = Object.keys(CONTROLS) as Key[];

const WINDOW = { bins: 50, from: 24, to: 38 };

/** One curve from each of the paper's figures. */
export const PRESETS: Record<string, Partial<Settings>> = {
  "Baseline, 390 bins": {},
  "Figure 1": { kernel: "powerLaw", kappa: 0.25 },
  "Figure 2": { bins: 50 },
  "Figure 2, no buys": { bins: 50, oneSided: true },
  "Figure 3, drift": { bins: 50, drift: -2 },
  "Figure 3, risk": { bins: 50, riskAversion: 1 },
  "Figure 4": WINDOW,
  "Figure 4, no buys": { ...WINDOW, oneSided: true },
  "Figure 5": { bins: 50, from: 35, to: 36 },
};

/** The settings that differ from the defaults, as the part of an address after `#`. */
export function toHash(settings: Settings): string {
  const changed = KEYS.filter((key) => settings[key] !== DEFAULTS[key]);
  return String(new URLSearchParams(changed.map((key) => [key, String(settings[key])])));
}

/** The settings in an address, and the parts of it that no control can take. */
export function fromHash(hash: string): { settings: Settings; ignored: string[] } {
  const settings = { ...DEFAULTS }, ignored: string[] = [];
  for (const [key, text] of new URLSearchParams(hash.replace(/^#/, ""))) {
    const values = Object.hasOwn(CONTROLS, key) ? CONTROLS[key as Key].values : [];
    const value = values.find((one) => String(one) === text);
    if (value === undefined) ignored.push(`${key}=${text}`);
    else Object.assign(settings, { [key]: value });
  }
  return { settings, ignored };
}
