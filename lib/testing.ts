/** Assertions and reference cases that the tests share. */
import { equal, fail, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Refusal } from "./refusal.ts";

/** Asserts |actual − expected| ≤ tolerance. NaN fails. */
export function near(actual: number, expected: number, tolerance: number, what = "value"): void {
  ok(
    Math.abs(actual - expected) <= tolerance,
    `${what}: expected ${expected} ± ${tolerance}, found ${actual}`,
  );
}

/** Asserts `near` for each pair of entries. */
export function allNear(
  actual: ArrayLike<number>,
  expected: ArrayLike<number>,
  tolerance: number,
  what = "entry",
): void {
  equal(actual.length, expected.length, `${what}: lengths differ`);
  for (let i = 0; i < actual.length; i++) near(actual[i], expected[i], tolerance, `${what} ${i}`);
}

/** Asserts that `run` is refused with this code and message, and returns the refusal. */
export function refused(run: () => unknown, code: string, message = /./): Refusal {
  try {
    run();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    equal(error.code, code, error.message);
    match(error.message, message);
    return error;
  }
  fail(`expected a refusal (${code}), found an answer`);
}

/** The cases of one file in `data/reference/`. */
export function referenceCases<Case>(name: string): Case[] {
  const file = new URL(`../data/reference/${name}.json`, import.meta.url);
  return JSON.parse(readFileSync(file, "utf8"));
}

interface PaperAnswer {
  trades: number[];
  expectedProfit: number;
}

/** The reference answer to one of the paper's problems, such as "figure 2". */
export function paperAnswer(name: string): PaperAnswer {
  const cases = referenceCases<{ name: string; expected: PaperAnswer }>("paper");
  return cases.find((one) => one.name === name)?.expected ?? fail(`no reference case "${name}"`);
}
