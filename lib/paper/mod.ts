export { BASELINE, WINDOW } from "./parameters.ts";
