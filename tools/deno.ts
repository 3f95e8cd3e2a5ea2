/** Asking Deno itself for things. Runs in a checkout only. */
import { join } from "node:path";
import { Failure } from "./command.ts";
import { ROOT } from "./files.ts";

/** Runs a Deno subcommand in the checkout, and returns what it printed. */
export async function deno(...args: string[]): Promise<string> {
  const options = { args, cwd: ROOT, env: { NO_COLOR: "1" } };
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), options).output();
  const text = new TextDecoder().decode(success ? stdout : stderr);
  if (success) return text;
  throw new Failure(`deno ${args[0]} failed:\n${text}`);
}

/** Downloads what notebooks import, so that no cell has to wait for it. */
export async function fetchDependencies(): Promise<void> {
  const { exports } = JSON.parse(await Deno.readTextFile(join(ROOT, "deno.json")));
  await deno("cache", ...Object.values<string>(exports));
}

/** The explorer as one script that a page can load from disk. */
export function bundleExplorer(): Promise<string> {
  return deno(
    "bundle",
    "--platform=browser",
    "--format=iife",
    "--minify",
    "tools/explorer/main.ts",
  );
}
