/** `reproduce` within a checkout, on Deno. */
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { nearest } from "../lib/check.ts";
import { counted } from "../lib/market/remarks.ts";
import type { Entry } from "../lib/paper/claim.ts";
import { Refusal } from "../lib/refusal.ts";
import type { Outcome } from "./command.ts";
import { bundleExplorer, fetchDependencies } from "./deno.ts";
import { ROOT, userPath, writeAtomically } from "./files.ts";
import { executeAll } from "./notebook/execute.ts";
import { notebookPaths, notebookText } from "./notebook/ipynb.ts";
import { saveRun } from "./notebook/save.ts";
import { pagePath, writeReport } from "./report/write.ts";
import { checkVerdicts, countByVerdict } from "./verdicts.ts";

export interface Request {
  notebooks: string[];
  out: string;
  cellSeconds: number;
  update: boolean;
}

/** A notebook by its path, its number, or any part of its name that no other has. */
function findNotebook(word: string): string {
  if (word.endsWith(".ipynb") && existsSync(userPath(word))) return userPath(word);
  const all = notebookPaths(), stem = basename(word, ".ipynb");
  const part = /^\d\d?$/.test(stem) ? `${stem.padStart(2, "0")}_` : stem;
  const found = all.filter((path) => basename(path).includes(part));
  if (found.length === 1) return found[0];
  const names = (found.length > 0 ? found : all).map((path) => basename(path, ".ipynb"));
  throw new Refusal(
    "invalid",
    found.length > 0
      ? `${word}: expected one notebook, found ${names.join(", ")}`
      : `${word}: no such notebook; the nearest is ${nearest(stem, names)}`,
  );
}

function pathsOf(words: string[]): string[] {
  const paths = words.length > 0 ? [...new Set(words.map(findNotebook))] : notebookPaths();
  const twin = paths.find((path, i) =>
    paths.findIndex((other) => basename(other) === basename(path)) < i
  );
  if (twin) {
    throw new Refusal(
      "invalid",
      `${basename(twin)}: two notebooks have this name, and would share their outputs`,
    );
  }
  return paths;
}

export async function reproduce(
  { notebooks, out, cellSeconds, update }: Request,
): Promise<Outcome> {
  const paths = pathsOf(notebooks);
  console.error(
    `Running ${counted(paths.length, "notebook")} on the Deno kernel`,
  );
  const [explorerScript] = await Promise.all([bundleExplorer(), fetchDependencies()]);
  let done = 0;
  const runs = await executeAll(paths, cellSeconds, async (run) => {
    await saveRun(run, out);
    console.error(`[${++done}/${paths.length}] ${run.name} (${run.seconds.toFixed(1)} s)`);
  });
  writeReport(out, runs, explorerScript);

  const ledger = runs.find(({ data }) => data.claims)?.data.claims as Entry[] | undefined;
  if (ledger) checkVerdicts(ledger, join(ROOT, "data", "verdicts.json"), update);
  for (const { path, notebook } of update ? runs : []) {
    writeAtomically(path, notebookText(notebook));
  }

  const report = join(out, runs.length === 1 ? pagePath(runs[0].name) : "index.html");
  const verdicts = ledger && countByVerdict(ledger),
    figures = runs.flatMap((run) => run.figures).length;
  const lines = [
    `Figures: ${figures} in ${join(out, "figures")}`,
    `Report:  ${report}`,
    ...verdicts
      ? [
        `Claims:  ${
          Object.entries(verdicts).map(([verdict, count]) => `${verdict}: ${count}`).join("; ")
        }`,
      ]
      : [],
  ];
  return {
    json: { report, notebooks: runs.map(({ name }) => name), figures, verdicts },
    text: lines.join("\n"),
  };
}
