/** A quadrature rule on [0, 1]. */
export interface Rule {
  nodes: Float64Array;
  weights: Float64Array;
}

/** The n-point Gauss–Legendre rule on [0, 1], by Newton's method on the Legendre recurrence. */
export function gaussLegendre(n: number): Rule {
  const nodes = new Float64Array(n);
  const weights = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    let z = Math.cos(Math.PI * (i + 0.75) / (n + 0.5));
    let slope = 1;
    // The starting guess has two digits and each step doubles them.
    for (let step = 0; step < 7; step++) {
      let [value, previous] = [1, 0];
      for (let j = 1; j <= n; j++) {
        [value, previous] = [((2 * j - 1) * z * value - (j - 1) * previous) / j, value];
      }
      slope = n * (z * value - previous) / (z * z - 1);
      z -= value / slope;
    }
    nodes[i] = (1 - z) / 2;
    weights[i] = 1 / ((1 - z * z) * slope * slope);
  }
  return { nodes, weights };
}
