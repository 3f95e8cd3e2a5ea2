import { deepEqual, equal, ok } from "node:assert/strict";
import { sum } from "d3-array";
import { allNear, near, paperAnswer, refused } from "../testing.ts";
import { allHold, claim, equals, judge } from "./claim.ts";
import { denseSolve, evenWeights } from "./dense.ts";
import { checkClaims, CLAIMS } from "./ledger.ts";

/** A formula with one small fault: a number out by 10%, or an inequality or a condition reversed. */
function spoilt(formula: unknown): unknown {
  if (typeof formula === "number") return formula * 1.1 + (formula === 0 ? 0.1 : 0);
  if (typeof formula === "boolean") return !formula;
  if (typeof formula === "string") return formula === "<" ? ">" : "<";
  if (typeof formula === "function") return (...args: unknown[]) => spoilt(formula(...args));
  if (Array.isArray(formula)) return formula.map(spoilt);
  return Object.fromEntries(Object.entries(formula!).map(([key, part]) => [key, spoilt(part)]));
}

/** An equation that says "constant" survives scaling, so each has a wrong term instead. */
const WRONG_TERMS: Record<string, unknown> = {
  "proposition-2": (own: number, pull: number) => own - 0.99 * pull,
  "remark-1": (own: number, t: number) => own - 0.01 * Math.exp(-t),
  "excess-equation": (ofExcess: number, soFar: number) => ofExcess - soFar,
  "first-bin": (position: number) => Math.floor(position) + 2,
};

for (const { id, printed, correction, check } of CLAIMS) {
  Deno.test(`the check of ${id} passes the right formula and fails a wrong one`, () => {
    const right = correction?.formula ?? printed;
    ok(allHold(check(right)));
    ok(!allHold(check(WRONG_TERMS[id] ?? spoilt(right))));
  });
}

Deno.test("a verdict follows from the numbers, whatever a claim is provided with", () => {
  const verdict = (printed: number, wider: number, formula: number) => () =>
    judge(claim({
      ...{ id: "two", where: "", notebook: "", statement: "", method: "" },
      printed,
      check: (value) => [equals("1 + 1", value, 2, 0)],
      caveat: { text: "", check: () => [equals("2 + 2", wider, 4, 0)] },
      correction: { statement: "", derivation: "", formula },
    })).verdict;
  equal(verdict(2, 4, 9)(), "holds");
  equal(verdict(2, 5, 9)(), "holds with a caveat");
  equal(verdict(3, 4, 2)(), "needs correcting");
  refused(verdict(3, 4, 9), "notConverged", /no correction passes/);
  refused(verdict(NaN, 4, 2), "notConverged", /finite/);
});

Deno.test("the ledger's dense solver gives the reference trades, with and without buys", () => {
  const expected = (name: string) => paperAnswer(name).trades;
  const weights = evenWeights(25, 38);
  allNear(denseSolve({ drift: -4 }).trades, expected("figure 3, drift -4"), 1e-8);
  allNear(denseSolve({ risk: 0.07 }).trades, expected("figure 3, risk aversion 7"), 1e-8);
  allNear(
    denseSolve({ weights, within: [0, Infinity] }).trades,
    expected("figure 4, no buys"),
    1e-6,
  );
});

Deno.test("the printed and corrected own-volume recipes have the errors that NumPy finds", () => {
  const [{ checks, correction }] = checkClaims(["own-volume-recipe"]);
  near(checks[0].computed, 91.4, 0.05);
  near(checks[1].computed, 30.0, 0.05);
  near(correction!.checks[0].computed, 0.88, 0.005);
});

Deno.test("the own-volume product sums to 1 − s², as its caveat says", () => {
  const { trades } = denseSolve({ weights: evenWeights(25, 38) });
  const s = sum(trades.slice(24, 38)) / (14 * 500);
  near(checkClaims(["own-volume-sum"])[0].caveat!.checks[0].computed, 1 - s ** 2, 1e-12);
});

Deno.test("a decreasing kernel refutes Proposition 3, with the eigenvalue that NumPy finds", () => {
  near(checkClaims(["positive-definite"])[0].checks.at(-1)!.computed, -0.482, 0.0005);
});

Deno.test("each claim has a name of its own, and an unknown name is refused", () => {
  const ids = CLAIMS.map(({ id }) => id);
  deepEqual([...new Set(ids)], ids);
  refused(() => checkClaims(["remark-9"]), "invalid", /ids\[0\]/);
});
