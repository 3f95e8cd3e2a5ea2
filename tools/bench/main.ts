/** `deno task bench`: prints the measured tables of docs/. It fails only on a wrong answer. */
import { max } from "d3-array";
import { cpus } from "node:os";
import { fixed, percent, significant } from "../../lib/format.ts";
import { evaluateSchedule, optimalSchedule } from "../../lib/mod.ts";
import { CASES, HARD_CASES, problemOf, timeAlone } from "./cases.ts";
import { recovery, timeFiles } from "./market.ts";
import { denseProgram, highsPeer, type Peer, pythonPeer, quadprogPeer } from "./peers.ts";
import { timeProducts } from "./transform.ts";

const RACES: [bins: number, problem: string, name: string, peer: Peer, aim: number][] = [
  [390, "No buys", "quadprog", quadprogPeer, 100],
  [390, "No buys", "HiGHS", highsPeer, 100],
  [390, "No buys", "CVXOPT", pythonPeer("cvxopt"), 20],
  [2000, "No buys", "CVXOPT", pythonPeer("cvxopt"), 150],
  [23_400, "No constraint", "SciPy solve_toeplitz", pythonPeer("scipy"), 50],
];
const SIZES = [390, 2000, 23_400, 234_000];
/** CVXOPT stops once its profit is within a part in 10⁶; a peer's profit must be this near ours. */
const AGREEMENT = 1e-5;

function row(...cells: string[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function header(...cells: string[]): void {
  console.log();
  row(...cells);
  row(...cells.map(() => "---"));
}

function duration(ms: number): string {
  return ms < 1000 ? `${significant(ms, 3)} ms` : `${significant(ms / 1000, 3)} s`;
}

function gap(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return max(Array.from(a), (value, i) => Math.abs(value - b[i]))!;
}

async function races(): Promise<void> {
  header(
    "Bins",
    "Case",
    "Peer",
    "Peer's time",
    "Ours",
    "Times faster",
    "Aim",
    "Largest gap in a trade",
  );
  for (const [bins, name, peerName, peer, aim] of RACES) {
    const problem = problemOf(name, bins), theirs = await peer(denseProgram(bins));
    if (!theirs) {
      row(fixed(bins), name, peerName, "not installed", "", "", "", "");
      continue;
    }
    const ours = timeAlone(name, bins, 1000);
    const { trades, expectedProfit: best } = optimalSchedule(problem);
    const total = theirs.result.reduce((sum, x) => sum + x);
    const { expectedProfit } = evaluateSchedule(
      problem,
      theirs.result.map((x) => x * problem.shares / total),
    );
    if (!(Math.abs(expectedProfit / best - 1) < AGREEMENT)) {
      throw new Error(`${peerName} found a profit of ${expectedProfit}, and we found ${best}`);
    }
    const ratio = theirs.ms / ours.ms;
    row(
      ...[fixed(bins), name, peerName, duration(theirs.ms), duration(ours.ms), fixed(ratio)],
      `${aim}${ratio >= aim ? "" : " (missed)"}`,
      significant(gap(theirs.result, trades), 1),
    );
  }
}

function sizes(): void {
  header(
    "Case",
    ...SIZES.map((bins) => `${fixed(bins)} bins`),
    "Last step",
    "1,000,000 bins",
    "Peak memory",
  );
  for (const name of Object.keys(CASES)) {
    const times = SIZES.map((bins) => timeAlone(name, bins, 700).ms);
    const { ms, megabytes } = timeAlone(name, 1e6, 0);
    const growth = `×${fixed(times[3] / times[2], 1)}`;
    row(name, ...times.map(duration), growth, duration(ms), `${fixed(megabytes)} MB`);
  }
}

function hard(): void {
  const sizes = SIZES.slice(0, 3);
  header("Case", ...sizes.map((bins) => `${fixed(bins)} bins`));
  for (const name of Object.keys(HARD_CASES)) {
    row(name, ...sizes.map((bins) => duration(timeAlone(name, bins, 700).ms)));
  }
}

function products(): void {
  header("Bins", "Product with fft.js", "Ours", "Times faster");
  for (const bins of SIZES) {
    const { ours, theirs } = timeProducts(bins);
    if (!(gap(ours.result, theirs.result) < 1e-9)) throw new Error("the two products differ");
    row(fixed(bins), duration(theirs.ms), duration(ours.ms), fixed(theirs.ms / ours.ms, 1));
  }
}

function files(): void {
  header("Rows", "Bars to a profile", "Trades to a kernel");
  for (const rows of [250_000, 1_000_000]) row(fixed(rows), ...timeFiles(rows).map(duration));
}

function bands(): void {
  header(
    "Estimate",
    "Bias at lag 0",
    "Bias at lag 60",
    "Each lag in its band",
    "All in the joint band",
  );
  for (const [name, shares] of recovery()) row(name, ...shares.map((share) => percent(share, 0)));
}

const PARTS: Record<string, () => void | Promise<void>> = {
  fft: products,
  files,
  bands,
  peers: races,
  sizes,
  hard,
};
const chosen = Deno.args.length > 0 ? Deno.args : Object.keys(PARTS);
if (chosen.every((part) => Object.hasOwn(PARTS, part))) {
  console.log(`Deno ${Deno.version.deno}, ${cpus().length} × ${cpus()[0].model}`);
  for (const part of chosen) await PARTS[part]();
} else {
  console.log(`Usage: deno task bench [${Object.keys(PARTS).join("] [")}]`);
  Deno.exitCode = Deno.args.includes("--help") ? 0 : 1;
}
