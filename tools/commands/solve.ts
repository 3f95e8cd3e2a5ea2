import { extname } from "node:path";
import { invalid } from "../../lib/check.ts";
import { type CsvCell, toCsv } from "../../lib/csv.ts";
import { bound, significant } from "../../lib/format.ts";
import { type CurveProblem, optimalCurve, optimalSchedule, type Problem } from "../../lib/mod.ts";
import type { Figure } from "../../lib/plots/figure.ts";
import { Refusal } from "../../lib/refusal.ts";
import type { Command, Outcome } from "../command.ts";
import { checkOutputs, writeAtomically } from "../files.ts";
import { readProblemFile } from "../problem_file.ts";
import { textTable } from "../text_table.ts";

type Plots = typeof import("../../lib/plots/mod.ts");

interface Solved extends Outcome {
  rows(): CsvCell[][];
  draw(plots: Plots): Figure;
}

/** A longer table shows only this many rows at each end. */
const END_ROWS = 200;
const SAMPLES = 20;

function show(value: number): string {
  return significant(value, 7).replaceAll("−", "-");
}

function tableOf([header, ...rows]: CsvCell[][]): string {
  const shown = rows.length > 2 * END_ROWS
    ? [...rows.slice(0, END_ROWS), ["…"], ...rows.slice(-END_ROWS)]
    : rows;
  return textTable(
    [header, ...shown].map((row) =>
      row.map((cell) => typeof cell === "number" ? show(cell) : cell ?? "")
    ),
  );
}

function solveDiscrete(problem: Problem): Solved {
  const result = optimalSchedule(problem);
  const { kktResidual, constraintViolation, optimum } = result.certificate;
  const rows = (): CsvCell[][] => {
    let traded = 0;
    return [["bin", "shares", "traded"], ...result.trades.map((x, i) => [i + 1, x, traded += x])];
  };
  const summary = tableOf([
    ["Expected profit", result.expectedProfit],
    ["Variance", result.variance],
    ["Utility", result.utility],
    ["KKT residual", bound(kktResidual).replace("−", "-")],
    ["Constraint violation", bound(constraintViolation).replace("−", "-")],
    ["Optimum", optimum === "global" ? "global" : "only known to be local"],
  ]);
  const { firstBin = 1, lastBin = problem.bins } = (problem.benchmark ?? {}) as Record<
    string,
    number
  >;
  const window = firstBin > 1 || lastBin < problem.bins ? { firstBin, lastBin } : undefined;
  return {
    json: result,
    text: `${tableOf(rows())}\n\n${summary}`,
    rows,
    draw: ({ plotSchedules }) => plotSchedules([result], { title: "Optimal schedule", window }),
  };
}

function solveContinuous(problem: CurveProblem): Solved {
  const curve = optimalCurve(problem);
  const { blocks, expectedProfit, variance, utility, horizon } = curve;
  const at = Array.from(
    problem.at ?? Array.from({ length: SAMPLES }, (_, i) => horizon * (i + 0.5) / SAMPLES),
  );
  const rates = at.map((t) => curve.rate(t)), traded = at.map((t) => curve.traded(t));
  const infinite = rates.findIndex((rate) => !Number.isFinite(rate));
  if (problem.at && infinite >= 0) {
    throw invalid(`at[${infinite}]`, "a time at which the rate is finite", at[infinite]);
  }
  const rows = (): CsvCell[][] => [
    ["time", "rate", "block", "traded"],
    ...[
      ...at.map((t, i) => [t, rates[i], undefined, traded[i]]),
      ...blocks.map(({ time, shares }) => [time, undefined, shares, curve.traded(time)]),
    ].sort((a, b) => a[0]! - b[0]!),
  ];
  const summary = [["Expected profit", expectedProfit], ["Variance", variance], [
    "Utility",
    utility,
  ]];
  return {
    json: { at, rates, traded, blocks, expectedProfit, variance, utility },
    text: `${tableOf(rows())}\n\n${tableOf(summary)}`,
    rows,
    draw: ({ plotCurves }) => plotCurves([curve], { title: "Optimal schedule" }),
  };
}

function solve(problem: unknown): Solved {
  const { time = "discrete" } = (problem ?? {}) as { time?: unknown };
  if (time === "continuous") return solveContinuous(problem as CurveProblem);
  if (time !== "discrete") throw invalid("time", `"discrete" or "continuous"`, time);
  try {
    return solveDiscrete(problem as Problem);
  } catch (error) {
    if (!(error instanceof Refusal && error.roundTrip)) throw error;
    const { roundTrip, code, message } = error;
    const first = roundTrip.slice(0, 100).map((x) => Number(x.toFixed(3))).join(", ");
    throw new Refusal(
      code,
      `${message}. roundTrip: [${first}${roundTrip.length > 100 ? ", …" : ""}]`,
    );
  }
}

export const command: Command = {
  usage: "PROBLEM.json",
  operands: [1, 1],
  about: "Solves a problem file, in discrete or continuous time. data/problems/ has the paper's.",
  flags: {
    csv: { value: "FILE", help: "save the schedule as CSV" },
    plot: { value: "FILE", help: "save a figure, as .svg or .png" },
  },
  async run({ operands: [path], values: { csv, plot } }) {
    const format = extname(plot ?? "").toLowerCase();
    if (plot && format !== ".svg" && format !== ".png") {
      throw invalid("--plot", "a name that ends in .svg or .png", plot);
    }
    checkOutputs([path], [csv, plot]);
    const solved = solve(readProblemFile(path));
    if (csv) writeAtomically(csv, toCsv(solved.rows()));
    if (plot) {
      const { svg } = solved.draw(await import("../../lib/plots/mod.ts"));
      writeAtomically(plot, format === ".svg" ? svg : await (await import("../png.ts")).toPng(svg));
    }
    return solved;
  },
};
