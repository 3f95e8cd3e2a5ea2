/**
 * The parameters of arXiv:1901.02327, and the ledger that checks its statements.
 *
 * @module
 */
export type { Comparison, Entry, Verdict } from "./claim.ts";
export { checkClaims } from "./ledger.ts";
export { ledgerText } from "./ledger_text.ts";
export { printedOwnVolume } from "./own_volume.ts";
export { BASELINE, WINDOW } from "./parameters.ts";
