import { toCsv } from "../../lib/csv.ts";
import { percent } from "../../lib/format.ts";
import type { Diagnosis } from "../../lib/kernels/diagnose.ts";
import { calibrateKernel, type Calibration } from "../../lib/market/mod.ts";
import { counted } from "../../lib/market/remarks.ts";
import type { Command } from "../command.ts";
import { checkOutputs, writeAtomically } from "../files.ts";
import { CLOCK, type Flags, optionsOf, SESSION, withFlagNames } from "../market/flags.ts";
import { TRADE_FILE, tradesFrom } from "../market/inputs.ts";
import { parametersText, plain, report } from "../market/text.ts";
import { textTable } from "../text_table.ts";

const OPTIONS: Flags = {
  ...CLOCK,
  session: SESSION.session,
  bin: { value: "LENGTH", help: "the bin of the problem that the kernel is for (default 30m)" },
  resamples: { value: "N", help: "bootstrap resamples (default 400)" },
  seed: { value: "N", help: "the bootstrap's seed (default 1)" },
};

const share = (value: number | null | undefined): string =>
  typeof value === "number" ? percent(value).replace("−", "-") : "none";

function kernelTable({ times, kernel, low, high, units }: Calibration): string {
  const last = kernel.length - 1, stride = 5 * Math.ceil(last / 60);
  const lags = [...kernel.keys()].filter((lag) => lag < 5 || lag % stride === 0 || lag === last);
  return textTable([
    ["lag", units.times, units.kernel, "95% low", "95% high"],
    ...lags.map((
      i,
    ) => [String(i), ...[times, kernel, low, high].map((column) => plain(column[i]))]),
  ]);
}

function fitTable({ fits, family, outOfSampleR2 }: Calibration): string {
  const table = textTable([
    ["family", "impact", "error", "held-out error", "held-out R²"],
    ...fits.map((fit) => [
      fit.family + (fit.family === family ? " (chosen)" : ""),
      plain(fit.impact),
      share(fit.relativeError),
      share(fit.outOfSample?.relativeError),
      share(fit.outOfSample?.r2),
    ]),
    ["the estimate itself", "", "", "", share(outOfSampleR2)],
  ]);
  const parameters = fits.map(({ kernel, atLimit }) =>
    parametersText(kernel) + (atLimit.length > 0 ? ` (${atLimit.join(", ")} at a limit)` : "")
  );
  return table.split("\n").map((line, i) =>
    `${line}  ${["parameters", ...parameters][i] ?? ""}`.trimEnd()
  ).join("\n");
}

function diagnosisTable({ diagnosis: { estimate, chosen } }: Calibration): string {
  const row = (
    question: string,
    answer: (diagnosis: Diagnosis) => unknown,
  ) => [question, ...[estimate, chosen].map((diagnosis) => answer(diagnosis) ? "yes" : "no")];
  return textTable([
    ["diagnosis", "estimate", "chosen"],
    row("decreasing", (d) => d.decreasing),
    row("convex", (d) => d.convex),
    row("positive definite", (d) => d.positiveDefinite),
    row("a round trip pays", (d) => d.priceManipulation),
    row("trading against the order pays", (d) => d.transactionTriggered),
    ["  against the benchmark", "arrival", "VWAP"],
  ]);
}

function textOf(result: Calibration): string {
  const { trades, dates, clock, rows, r2, blocks, bin, price, problem } = result;
  return report(
    result,
    `${counted(trades, "trade")} on ${counted(dates.length, "day")} give ${
      counted(rows, "row")
    } on ` +
      `the ${clock} clock, with an R² of ${
        share(r2)
      }.\nThe bands resample ${blocks} blocks of rows. ` +
      "--json and --csv give every lag.",
    kernelTable(result),
    fitTable(result),
    diagnosisTable(result),
    `For a problem on ${bin} bins at a price of ${
      plain(price, 7)
    }, with time in bins and prices in ` +
      `currency.\nAdd "shares", and the "volume" and "variance" of profile --bin ${bin}:\n${
        JSON.stringify(problem)
      }`,
  );
}

export const command: Command = {
  usage: "TRADES",
  operands: [1, 1],
  about:
    "The impact kernel of a CSV file of trades, up to 256 MiB: the plain estimate with its bands,\n" +
    "fits of each family, a diagnosis, and the keys to paste into a problem.",
  flags: {
    ...OPTIONS,
    ...TRADE_FILE,
    csv: { value: "FILE", help: "save the estimate, bands and fits as CSV" },
  },
  run(args) {
    const { csv } = args.values;
    checkOutputs(args.operands, [csv]);
    const trades = tradesFrom(args);
    const result = withFlagNames(OPTIONS, () => calibrateKernel(trades, optionsOf(args, OPTIONS)));
    if (csv) {
      const { units, times, kernel, low, high, jointLow, jointHigh, fits } = result;
      const columns = [times, kernel, low, high, jointLow, jointHigh, ...fits.map((f) => f.values)];
      writeAtomically(
        csv,
        toCsv([
          [
            "lag",
            units.times,
            "kernel",
            "low",
            "high",
            "joint_low",
            "joint_high",
            ...fits.map((f) => f.family),
          ],
          ...kernel.map((_, lag) => [lag, ...columns.map((column) => column[lag])]),
        ]),
      );
    }
    return { json: result, text: textOf(result) };
  },
};
