/** The ledger as Markdown. */
import { bound, significant } from "../format.ts";
import type { Comparison, Entry } from "./claim.ts";

function tableOf(header: string[], aligns: string[], rows: string[][]): string {
  return [header, aligns, ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

function numberText(value: number): string {
  return significant(value, 6);
}

function cellsOf({ relation, stated, computed, tolerance, holds }: Comparison): string[] {
  const isRounding = holds && stated === 0 && relation === "=" && tolerance <= 1e-5 &&
    computed !== 0;
  return [
    relation === "="
      ? numberText(stated)
      : `${relation === "<" ? "below" : "above"} ${numberText(stated)}`,
    isRounding ? bound(computed, 1e-9).replace("<", "below") : numberText(computed),
    tolerance === 0 ? "exact" : significant(tolerance, 2),
    holds ? "passes" : "**fails**",
  ];
}

const HEADER = ["Stated", "Computed", "Tolerance", "Check"], ALIGNS = ["--:", "--:", "--:", ":--"];

function checksTable(checks: Comparison[]): string {
  return tableOf(
    ["Quantity", ...HEADER],
    [":--", ...ALIGNS],
    checks.map((one) => [one.quantity, ...cellsOf(one)]),
  );
}

/** Each quantity as printed, with the same quantity as corrected beneath it. */
function pairedTable(printed: Comparison[], corrected: Comparison[]): string {
  const rows = printed.flatMap((one) => {
    const twin = corrected.find(({ quantity }) => quantity === one.quantity);
    return [[one.quantity, "printed", ...cellsOf(one)], [
      "",
      "corrected",
      ...twin ? cellsOf(twin) : ["no claim", "", "", ""],
    ]];
  });
  return tableOf(["Quantity", "Version", ...HEADER], [":--", ":--", ...ALIGNS], rows);
}

function entryText(
  { id, where, notebook, statement, method, verdict, checks, caveat, correction }: Entry,
): string {
  return [
    `### ${id}`,
    `**${where}: ${verdict}.** ${statement}`,
    ...correction
      ? [`**Corrected.** ${correction.statement}`, `**Why.** ${correction.derivation}`]
      : [],
    `**Route.** ${method} See [notebook ${parseInt(notebook)}](${notebook}.ipynb).`,
    correction ? pairedTable(checks, correction.checks) : checksTable(checks),
    ...caveat ? [`**Caveat.** ${caveat.text}`, checksTable(caveat.checks)] : [],
  ].join("\n\n");
}

/**
 * Entries of the ledger as Markdown: a line each (`"summary"`), or with all their numbers.
 *
 * @example
 * ```ts
 * import { match } from "node:assert/strict";
 * import { ledgerText } from "transient-vwap/paper";
 *
 * match(ledgerText([], "summary"), /Verdict/);
 * ```
 */
export function ledgerText(entries: readonly Entry[], detail: "summary" | "full" = "full"): string {
  if (detail === "full") return entries.map(entryText).join("\n\n");
  return tableOf(
    ["Where", "Statement", "Verdict"],
    [":--", ":--", ":--"],
    entries.map((
      { id, where, statement, verdict },
    ) => [`[${where}](#${id})`, statement, verdict === "holds" ? verdict : `**${verdict}**`]),
  );
}
