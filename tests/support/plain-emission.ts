// @ts-nocheck: tests carry no type annotations
/** The emission formulas of docs/model.md as plain, slow integrals. Electrons are `[γ, number]` pairs. */
import { c, e, h, integral, m, mc2, sigmaT, volumeOf } from "./helpers.ts";

export function bessel(order, x) {
  let sum = 0;
  for (let t = 0.04; x * Math.cosh(t) < x + 40; t += 0.08) {
    sum += Math.exp(-x * Math.cosh(t)) * Math.cosh(order * t) * 0.08;
  }
  return sum;
}

export function singlePower(frequency, gamma, B) {
  const base = e * B / (2 * Math.PI * m * c), y = frequency / (3 * gamma * gamma * base);
  if (y > 60) return 0;
  const a = bessel(1 / 3, y), b = bessel(4 / 3, y);
  return 4 * Math.PI * Math.sqrt(3) * e * e * base / c * y * y * (a * b - 0.6 * y * (b * b - a * a));
}

/** Two Gauss points in each of `cells` equal parts of the logarithm. */
export function pairsOf(perGamma, from, to, cells) {
  const step = Math.log(to / from) / cells, place = (i) => (i >> 1) + 0.5 + (i % 2 - 0.5) / Math.sqrt(3);
  return Array.from({ length: 2 * cells }, (_, i) => from * Math.exp(place(i) * step)).map((
    g,
  ) => [g, perGamma(g) * g * step / 2]);
}

/** ν L_ν, and the mean photon density per unit ε. */
export function plainSynchrotron(electrons, frequency, B, R) {
  let power = 0, slope = 0;
  for (const [g, count] of electrons) {
    const [below, above] = [0.9999 * g, 1.0001 * g].map((gamma) => gamma * gamma * singlePower(frequency, gamma, B));
    power += count * (below + above) / (2 * g * g);
    slope += count / (g * g) * (above - below) / (0.0002 * g);
  }
  const tau = 2 * R * slope / volumeOf(R) / (8 * Math.PI * m * frequency ** 2);
  const escaping = tau < 0.01
    ? 1 - 3 * tau / 8
    : 3 / tau * (0.5 + Math.exp(-tau) / tau - (1 - Math.exp(-tau)) / tau ** 2);
  const kept = tau < 0.01 ? 3 / 8 - tau / 10 : (1 - escaping) / tau;
  const field = power / volumeOf(R) * 2 * R / c * kept;
  return { luminosity: frequency * power * escaping, photons: field * mc2 / (h * h * frequency) };
}

export function comptonKernel(scattered, gamma, seed) {
  const b = 4 * gamma * seed, q = scattered / (b * (gamma - scattered));
  if (gamma <= scattered || q > 1 || scattered < seed) return 0;
  return 2 * q * Math.log(q) + (1 + 2 * q) * (1 - q) + (b * q) ** 2 * (1 - q) / (2 * (1 + b * q));
}

/** ν L_ν of electrons on seeds given as `[ε, photons per cm³]` pairs. */
export function plainCompton(electrons, seeds, frequency) {
  const scattered = h * frequency / mc2;
  let sum = 0;
  for (const [g, count] of electrons) {
    for (const [seed, photons] of seeds) sum += count / (g * g) * photons / seed * comptonKernel(scattered, g, seed);
  }
  return mc2 * scattered ** 2 * 0.75 * sigmaT * c * sum;
}

export function plainLossFactor(b) {
  return 9 *
    integral(
      (q) =>
        q * (2 * q * Math.log(q) + (1 + 2 * q) * (1 - q) + (b * q) ** 2 * (1 - q) / (2 + 2 * b * q)) / (1 + b * q) ** 3,
      1e-6 / (1 + b),
      1,
      4000,
    );
}
