#!/usr/bin/env node
/** The `transient-vwap` command line. Runs on Deno and on Node. */
import process from "node:process";
import { nearest } from "../lib/check.ts";
import { Refusal } from "../lib/refusal.ts";
import { type Command, Failure, helpText, parseArguments } from "./command.ts";

/** Each command loads only when it is asked for. */
const COMMANDS: Record<string, [summary: string, load: () => Promise<{ command: Command }>]> = {
  reproduce: [
    "run the notebooks; write figures and the report",
    () => import("./commands/reproduce.ts"),
  ],
  lab: ["open the notebooks in Jupyter", () => import("./commands/lab.ts")],
  solve: ["solve a problem file", () => import("./commands/solve.ts")],
  profile: ["volume and variance curves from bars", () => import("./commands/profile.ts")],
  calibrate: ["an impact kernel from trades", () => import("./commands/calibrate.ts")],
  schedule: ["a schedule from bars and trades", () => import("./commands/schedule.ts")],
  replay: ["try schedules on past days", () => import("./commands/replay.ts")],
};

async function main([name, ...argv]: string[]): Promise<string | undefined> {
  if (name === undefined || ["--help", "-h", "help"].includes(name)) {
    const rows = Object.entries(COMMANDS).map(([key, [about]]) => `  ${key.padEnd(10)} ${about}`);
    return ["Usage: transient-vwap COMMAND [--help]\n", ...rows].join("\n");
  }
  if (!Object.hasOwn(COMMANDS, name)) {
    const guess = nearest(name, Object.keys(COMMANDS));
    throw new Refusal("invalid", `${name}: unknown command; the nearest is ${guess}`);
  }
  const { command } = await COMMANDS[name][1]();
  const args = parseArguments(name, command, argv);
  if (args.switches.has("help")) return helpText(name, command);
  const outcome = await command.run(args);
  if (!outcome) return undefined;
  return args.switches.has("json") ? JSON.stringify(outcome.json) : outcome.text;
}

try {
  const text = await main(process.argv.slice(2));
  if (text !== undefined) console.log(text);
} catch (error) {
  if (!(error instanceof Refusal || error instanceof Failure)) throw error;
  console.error(`error${error instanceof Refusal ? ` (${error.code})` : ""}: ${error.message}`);
  process.exitCode = 1;
}
