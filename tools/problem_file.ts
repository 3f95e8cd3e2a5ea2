import jsonc from "jsonc-parser";
import { decodeText } from "../lib/decode.ts";
import { Refusal } from "../lib/refusal.ts";
import { readUserFile } from "./files.ts";

const MAX_BYTES = 2 ** 28;
const MAX_DEPTH = 100;

/**
 * A problem file's contents: JSON in any common encoding, with comments and trailing commas
 * allowed. A key given twice is refused, since either value could be the one that was meant.
 */
export function readProblemFile(path: string): unknown {
  const { text } = decodeText(readUserFile(path, MAX_BYTES));
  const refusal = (line: number, column: number, why: string): Refusal =>
    new Refusal("invalid", `${path}, line ${line + 1}, column ${column + 1}: ${why}`);
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin =
    (make: () => typeof open[number]) =>
    (_offset: number, _length: number, line: number, column: number): void => {
      if (open.length > MAX_DEPTH) throw refusal(line, column, "nested too deeply");
      const container = make();
      add(container);
      open.push(container);
    };
  jsonc.visit(text, {
    onObjectBegin: begin(() => Object.create(null)),
    onArrayBegin: begin(() => []),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onLiteralValue: add,
    onObjectProperty(name, _offset, _length, line, column): void {
      if (name in open[open.length - 1]) {
        throw refusal(line, column, `${JSON.stringify(name)} is given twice`);
      }
      key = name;
    },
    onError(code, offset, length, line, column): void {
      const why = jsonc.printParseErrorCode(code).replace(/\B[A-Z]/g, " $&").toLowerCase();
      const found = text.slice(offset, offset + Math.min(length, 30));
      const what = found ? JSON.stringify(found) : "the end of the file";
      throw refusal(line, column, `expected JSON, found ${what} (${why})`);
    },
  }, { allowTrailingComma: true });
  return top[0];
}
