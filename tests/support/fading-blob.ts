// @ts-nocheck: tests carry no type annotations
/** The exact solution of the fading-blob scenario: every electron followed along its own path. */
import { c, mc2, synchrotronRate, volumeOf } from "./helpers.ts";
import { pairsOf, plainSynchrotron } from "./plain-emission.ts";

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

/** The reference file with its spectra below 30 GHz and its energy densities replaced by the exact ones. */
export function withExactMoments(reference) {
  const shape = pairsOf((g) => (g / 1e5) ** (g < 1e5 ? -2 : -3.3), 100, 5e6, 150),
    total = shape.reduce((sum, [, n]) => sum + n, 0);
  const boost = 12 ** 4 / (4 * Math.PI * reference.luminosityDistance ** 2);
  const moments = reference.moments.map((moment) => {
    const t = moment.time * 12 / 1.034,
      electrons = shape.map(([g, n]) => [cooled(g, t), n * 30 * volumeOf(1e16) / total]);
    const exact = (nu) => boost * plainSynchrotron(electrons, nu * 1.034 / 12, field(t), radius(t)).luminosity;
    return {
      ...moment,
      energyDensity: mc2 * electrons.reduce((sum, [g, n]) => sum + g * n, 0) / volumeOf(radius(t)),
      synchrotron: reference.frequencies.map((nu, i) => nu < 3e10 ? exact(nu) : moment.synchrotron[i]),
    };
  });
  return { ...reference, moments };
}
