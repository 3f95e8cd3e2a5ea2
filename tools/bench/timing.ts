import { median } from "d3-array";

/** A timed computation, and what it gave. */
export interface Timed<T> {
  /** The median run, in milliseconds. */
  ms: number;
  result: T;
}

const LEAST_RUNS = 3;

/** Runs for `warmMs` untimed, so that the code is compiled, then for as long again, timed. */
export function time<T>(run: () => T, warmMs = 1000): Timed<T> {
  const times: number[] = [];
  let result: T, until = performance.now() + warmMs;
  do result = run(); while (performance.now() < until);
  until = performance.now() + warmMs;
  while (times.length < LEAST_RUNS || performance.now() < until) {
    const began = performance.now();
    result = run();
    times.push(performance.now() - began);
  }
  return { ms: median(times)!, result };
}
