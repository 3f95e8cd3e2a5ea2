/** Where a run's figures, data and executed notebook go. */
import { join } from "node:path";
import { writeAtomically } from "../files.ts";
import { toPng } from "../png.ts";
import type { Executed } from "./execute.ts";
import { notebookText } from "./ipynb.ts";

/** A figure's path within the output folder, without an extension. */
export function figureStem(run: Executed, index: number): string {
  const { name } = run.figures[index];
  return name ? `figures/${name}` : `figures/more/${run.name}-${index + 1}`;
}

export async function saveRun(run: Executed, out: string): Promise<void> {
  for (const [index, { svg, csv }] of run.figures.entries()) {
    const stem = join(out, figureStem(run, index));
    writeAtomically(`${stem}.svg`, svg);
    writeAtomically(`${stem}.csv`, csv);
    writeAtomically(`${stem}.png`, await toPng(svg));
  }
  for (const [name, json] of Object.entries(run.data)) {
    writeAtomically(join(out, `${name}.json`), JSON.stringify(json, null, 2) + "\n");
  }
  writeAtomically(join(out, "notebooks", `${run.name}.ipynb`), notebookText(run.notebook));
}
