/** Reading and writing the user's files. Runs on Deno and on Node. */
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { Refusal } from "../lib/refusal.ts";

/** The folder above `tools/`: the checkout, or the built package's `dist/`. */
export const ROOT: string = resolve(fileURLToPath(new URL("..", import.meta.url)));

const REASONS: Record<string, string> = {
  ENOENT: "no such file",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EEXIST: "part of the path is not a folder",
  EACCES: "permission denied",
  ENOSPC: "the disk is full",
};

function fileRefusal(verb: string, path: string, error: unknown): Refusal {
  const { code = "", message } = error as { code?: string; message: string };
  return new Refusal("invalid", `cannot ${verb} ${path}: ${REASONS[code] ?? message}`);
}

/** A path as the user means it. `deno task` moves to the checkout, and notes where they stood. */
export function userPath(path: string): string {
  const cwd = process.cwd();
  return resolve(cwd === ROOT ? process.env.INIT_CWD ?? cwd : cwd, path);
}

/** A user's file, refused before it is read if it holds more than `maxBytes`. */
export function readUserFile(path: string, maxBytes: number): Uint8Array {
  try {
    const { size } = statSync(userPath(path));
    if (size <= maxBytes) return readFileSync(userPath(path));
    const [limit, found] = [maxBytes, size].map((bytes) => Math.ceil(bytes / 2 ** 20));
    throw new Refusal("tooLarge", `${path}: expected at most ${limit} MiB, found ${found} MiB`);
  } catch (error) {
    throw error instanceof Refusal ? error : fileRefusal("read", path, error);
  }
}

/** Refuses to write a result over one of the files that it came from, or over another result. */
export function checkOutputs(inputs: string[], outputs: (string | undefined)[]): void {
  const taken = new Set(inputs.map(userPath));
  for (const output of outputs) {
    if (output === undefined) continue;
    if (taken.has(userPath(output))) {
      throw new Refusal("invalid", `cannot write ${output}: this command already uses that file`);
    }
    taken.add(userPath(output));
  }
}

/** Writes a file whole or not at all, and makes its folder. */
export function writeAtomically(path: string, content: string | Uint8Array): void {
  const target = userPath(path);
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    mkdirSync(dirname(target), { recursive: true });
    try {
      writeFileSync(draft, content);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw fileRefusal("write", path, error);
  }
}
