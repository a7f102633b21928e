// @ts-nocheck: tests carry no type annotations
/** The exact solution of the fading-blob scenario: every electron followed along its own path. */
import { c, h, mc2, synchrotronRate, volumeOf } from "./helpers.ts";
import { pairsOf, plainCompton, plainSynchrotron } from "./plain-emission.ts";

const radius = (t) => 1e16 + 0.1 * c * Math.max(0, t - 1e6), field = (t) => 0.05 * (1e16 / radius(t)) ** 2;

/** Runge-Kutta on 1/γ, which changes gently. */
function cooled(gamma, end) {
  let u = 1 / gamma;
  for (const [from, to, speed] of [[0, Math.min(end, 1e6), 0], [1e6, Math.max(end, 1e6), 0.1 * c]]) {
    const slope = (t, u) => (1 - u * u) * (synchrotronRate(field(t)) + u * speed / radius(t)), dt = (to - from) / 50;
    for (let k = 0; k < 50; k++) {
      const t = from + k * dt,
        a = slope(t, u),
        b = slope(t + dt / 2, u + a * dt / 2),
        d = slope(t + dt / 2, u + b * dt / 2);
      u += dt * (a + 2 * b + 2 * d + slope(t + dt, u + d * dt)) / 6;
    }
  }
  return 1 / u;
}

function electronsAt(t, cells) {
  const shape = [
    ...pairsOf((g) => (g / 1e5) ** -2, 100, 1e5, 1.6 * cells),
    ...pairsOf((g) => (g / 1e5) ** -3.3, 1e5, 5e6, cells),
  ];
  const total = shape.reduce((sum, [, n]) => sum + n, 0);
  return shape.map(([g, n]) => [cooled(g, t), n * 30 * volumeOf(1e16) / total]);
}

/** The reference file with its moments after a blob time, by default those of the expansion, replaced by exact ones. */
export function withExactMoments(reference, from = 1.1e6) {
  const boost = 12 ** 4 / (4 * Math.PI * reference.luminosityDistance ** 2),
    own = reference.frequencies.map((nu) => nu * 1.034 / 12);
  const moments = reference.moments.map((moment) => {
    const t = moment.time * 12 / 1.034;
    if (t < from) return moment;
    const [coarse, fine] = [25, 500].map((cells) => electronsAt(t, cells)),
      light = (nu) => plainSynchrotron(coarse, nu, field(t), radius(t));
    const seeds = pairsOf((seed) => light(seed * mc2 / h).photons, 1e-15, 1e-2, 100);
    return {
      ...moment,
      energyDensity: mc2 * fine.reduce((sum, [g, n]) => sum + g * n, 0) / volumeOf(radius(t)),
      synchrotron: own.map((nu) => boost * light(nu).luminosity),
      ssc: own.map((nu) => boost * plainCompton(fine, seeds, nu)),
    };
  });
  return { ...reference, moments };
}
