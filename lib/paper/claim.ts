/** A statement of the paper, and how its verdict follows from numbers. */
import { Refusal } from "../refusal.ts";

export type Side = "<" | ">";

/** A number that we compute, against what a statement says of it. */
export interface Comparison {
  quantity: string;
  relation: "=" | Side;
  stated: number;
  computed: number;
  /** The most that an equality may be out by, or the least margin of an inequality. */
  tolerance: number;
  holds: boolean;
}

/** A statement, with its formula as a value that `check` can be handed, right or wrong. */
export interface Claim<Formula = unknown> {
  id: string;
  /** Where it stands in the paper. */
  where: string;
  /** The notebook that shows it. */
  notebook: string;
  /** What it says, in our words, as Markdown. */
  statement: string;
  /** The route by which it is checked. */
  method: string;
  printed: Formula;
  check(formula: Formula): Comparison[];
  /** A wider reading that a reader might take. The caveat stands only if that reading fails. */
  caveat?: { text: string; check(): Comparison[] };
  /** What to say instead. It stands only if the printed formula fails and this one passes. */
  correction?: { statement: string; derivation: string; formula: Formula; isSlip?: boolean };
}

export const VERDICTS = ["holds", "holds with a caveat", "needs correcting"] as const;
export type Verdict = typeof VERDICTS[number];

/** A line of the ledger. */
export interface Entry extends Pick<Claim, "id" | "where" | "notebook" | "statement" | "method"> {
  verdict: Verdict;
  checks: Comparison[];
  caveat?: { text: string; checks: Comparison[] };
  /** `isSlip` marks a slip of notation, on which no result depends. */
  correction?: { statement: string; derivation: string; isSlip: boolean; checks: Comparison[] };
}

/** Lets TypeScript infer a claim's formula from what is printed. */
export function claim<Formula>(definition: Claim<Formula>): Claim {
  return definition;
}

function compared(comparison: Comparison): Comparison {
  if (Number.isFinite(comparison.stated + comparison.computed)) return comparison;
  throw new Refusal("notConverged", `${comparison.quantity}: expected two finite numbers`);
}

export function equals(
  quantity: string,
  stated: number,
  computed: number,
  tolerance: number,
): Comparison {
  const holds = Math.abs(computed - stated) <= tolerance;
  return compared({ quantity, relation: "=", stated, computed, tolerance, holds });
}

/** That `computed` is on one side of `stated`, by more than rounding. */
export function lies(quantity: string, computed: number, relation: Side, stated = 0): Comparison {
  const tolerance = 1e-9;
  const holds = (relation === ">" ? computed - stated : stated - computed) > tolerance;
  return compared({ quantity, relation, stated, computed, tolerance, holds });
}

export function allHold(checks: readonly Comparison[]): boolean {
  return checks.length > 0 && checks.every(({ holds }) => holds);
}

/** Works out a claim's verdict. A claim that fails, with no correction that passes, is an error. */
export function judge({ printed, check, caveat, correction, ...about }: Claim): Entry {
  const checks = check(printed);
  if (allHold(checks)) {
    const wider = caveat?.check();
    return !wider || allHold(wider) ? { ...about, verdict: "holds", checks } : {
      ...about,
      verdict: "holds with a caveat",
      checks,
      caveat: { text: caveat!.text, checks: wider },
    };
  }
  const corrected = correction ? check(correction.formula) : checks;
  if (!correction || !allHold(corrected)) {
    const { quantity, relation, stated, computed } = corrected.find(({ holds }) => !holds) ??
      checks[0];
    throw new Refusal(
      "notConverged",
      `claim ${about.id} fails, and no correction passes: expected ${quantity} ${relation} ${stated}, found ${computed}`,
    );
  }
  const { statement, derivation, isSlip = false } = correction;
  return {
    ...about,
    verdict: "needs correcting",
    checks,
    correction: { statement, derivation, isSlip, checks: corrected },
  };
}
