import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { checkNumber, nearest } from "../../lib/check.ts";
import { Refusal } from "../../lib/refusal.ts";
import type { Command } from "../command.ts";
import { ROOT, userPath, writeAtomically } from "../files.ts";
import { executeAll } from "../notebook/execute.ts";
import { notebookPaths, notebookText } from "../notebook/ipynb.ts";
import { saveRun } from "../notebook/save.ts";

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

export const command: Command = {
  usage: "[NOTEBOOK…]",
  operands: [0, Infinity],
  about: "Runs the notebooks (all, or those given by number, name or path) on the Deno kernel.\n" +
    "Writes the figures, their data, the executed notebooks and the report.",
  flags: {
    out: { value: "FOLDER", help: "where to write (default: out)" },
    update: { help: "also refresh the outputs in the notebooks themselves" },
    timeout: { value: "SECONDS", help: "the longest that one cell may run (default: 60)" },
  },
  async run({ operands, values, switches }) {
    const paths = operands.length > 0 ? [...new Set(operands.map(findNotebook))] : notebookPaths();
    const { timeout = "60" } = values;
    const seconds = checkNumber(Number(timeout) || timeout, "--timeout", { above: 0 });
    const out = values.out ? userPath(values.out) : join(ROOT, "out");
    let done = 0;
    const runs = await executeAll(paths, seconds, async (run) => {
      await saveRun(run, out);
      console.error(`[${++done}/${paths.length}] ${run.name} (${run.seconds.toFixed(1)} s)`);
    });
    if (switches.has("update")) {
      for (const { path, notebook } of runs) writeAtomically(path, notebookText(notebook));
    }
    return { json: { out }, text: `Wrote ${out}` };
  },
};
