// @ts-nocheck: tests carry no type annotations
/** A plain solver that shares nothing with the engine: Chang-Cooper fluxes in γ and backward Euler steps. */

function solveTridiagonal(lower, diagonal, upper, x) {
  for (let i = 1; i < x.length; i++) {
    const ratio = lower[i] / diagonal[i - 1];
    diagonal[i] -= ratio * upper[i - 1];
    x[i] -= ratio * x[i - 1];
  }
  for (let i = x.length - 1; i >= 0; i--) x[i] = (x[i] - (i + 1 < x.length ? upper[i] * x[i + 1] : 0)) / diagonal[i];
}

function run({ zones, source, duration, top }, cells, steps) {
  const edges = Array.from({ length: cells + 1 }, (_, i) => top ** (i / cells)), dt = duration / steps;
  const gamma = edges.slice(1).map((high, i) => Math.sqrt(high * edges[i])),
    widths = edges.slice(1).map((high, i) => high - edges[i]);
  const counts = zones.map(() => new Float64Array(cells));
  for (let step = 0.5; step < steps; step++) {
    const t = step * dt;
    zones.forEach(({ loss, gain = () => 0, diffusion = () => 0, escape }, z) => {
      const [lower, diagonal, upper] = [0, 1, 0].map((value) => new Float64Array(cells).fill(value));
      for (let i = 0; i < cells; i++) {
        counts[z][i] += dt * (z ? counts[0][i] * zones[0].escape(gamma[i], t) : source(gamma[i], t) * widths[i]);
        diagonal[i] += dt * escape(gamma[i], t);
        if (i === 0) continue;
        const g = edges[i],
          d = diffusion(g, t) / (gamma[i] - gamma[i - 1]),
          u = gain(g, t) + 2 * diffusion(g, t) / g - loss(g, t);
        const down = u / Math.expm1(u / d), up = down + u;
        diagonal[i - 1] += dt * up / widths[i - 1];
        lower[i] -= dt * up / widths[i - 1];
        diagonal[i] += dt * down / widths[i];
        upper[i - 1] -= dt * down / widths[i];
      }
      solveTridiagonal(lower, diagonal, upper, counts[z]);
    });
  }
  return counts.map((own) =>
    [0, 1, 2].map((power) => own.reduce((sum, count, i) => sum + count * gamma[i] ** power, 0))
  );
}

/** Each zone's Σ N γ^k for k = 0, 1, 2. The first zone feeds the second. The first-order error is extrapolated away. */
export function plainMoments(problem, cells = 1200, steps = 800) {
  const coarse = run(problem, cells, steps), fine = run(problem, 2 * cells, 2 * steps);
  return fine.map((moments, z) => moments.map((value, k) => 2 * value - coarse[z][k]));
}
