// @ts-check
/** Builds dist/ for the npm package. npm runs it, on plain Node, when it packs or installs from git. */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import process from "node:process";

/** @type {(program: string, ...args: string[]) => string} */
const output = (program, ...args) =>
  spawnSync(program, args, { encoding: "utf8" }).stdout?.trim() ?? "";

// A fresh clone has no node_modules, and `npm pack` does not make one.
if (!existsSync("node_modules/typescript")) {
  const args = [
    "install",
    "--ignore-scripts",
    "--no-package-lock",
    "--include=dev",
    "--no-dry-run",
    "--no-audit",
    "--no-fund",
  ];
  const install = spawnSync("npm", args, {
    stdio: ["ignore", 2, 2],
    shell: process.platform === "win32",
  });
  if (install.status !== 0) throw new Error("npm install failed, so the package cannot be built");
}
const { default: ts } = await import("typescript");

rmSync("dist", { recursive: true, force: true });
const entries = [
  "tools/cli.ts",
  ...Object.values(JSON.parse(readFileSync("deno.json", "utf8")).exports),
];
// `deno check` checks the types. This only strips them, and writes their declarations.
const program = ts.createProgram(entries, {
  target: ts.ScriptTarget.ES2023,
  module: ts.ModuleKind.NodeNext,
  strict: true,
  noCheck: true,
  declaration: true,
  rewriteRelativeImportExtensions: true,
  rootDir: ".",
  outDir: "dist",
});
const { diagnostics } = program.emit(undefined, (path, text) => {
  mkdirSync(dirname(path), { recursive: true });
  // TypeScript leaves ".ts" in the imports of declarations, where Deno does not accept it.
  const fixed = path.endsWith(".d.ts") ? text.replace(/("\.\.?\/[^"]+)\.ts"/g, '$1.js"') : text;
  writeFileSync(path, fixed, { mode: text.startsWith("#!") ? 0o755 : 0o644 });
});
if (diagnostics.length > 0) {
  throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

if (existsSync(".git")) {
  const isChanged = output("git", "status", "--porcelain", "--untracked-files=no") !== "";
  writeFileSync(
    "dist/COMMIT",
    output("git", "rev-parse", "HEAD") + (isChanged ? " with local changes" : ""),
  );
}
