// @ts-nocheck: tests carry no type annotations
/** Fields with a direction as plain sums over points that shine, in Cartesian coordinates. The shell is thin. */
import { c, h, integral, mc2, sigmaT } from "./helpers.ts";

const k = 1.380649e-16, STEFAN = 5.670374e-5;
const midpoints = (count) => Array.from({ length: count }, (_, i) => (i + 0.5) / count);
/** Two Gauss points in each of 16 parts of a unit interval. */
const GAUSS = midpoints(16).flatMap((t) => [-1, 1].map((side) => t + side / (32 * Math.sqrt(3))));
/** Half a circle of points; the other half is its mirror image in the plane of the axis and the line of sight. */
const circle = (radius, z, count, { luminosity, ...rest }) =>
  midpoints(count).map((t) => ({
    x: radius * Math.cos(Math.PI * t),
    y: radius * Math.sin(Math.PI * t),
    z,
    luminosity: luminosity / count,
    ...rest,
  }));

export function shellPoints(luminosity, radius, frequency) {
  return midpoints(150).flatMap((t) => {
    const polar = Math.PI * t * t, share = Math.sin(polar) * Math.PI * t / 150;
    const light = { luminosity: luminosity * share, energy: h * frequency / mc2, spherical: true };
    return circle(radius * Math.sin(polar), radius * Math.cos(polar), 16, light);
  });
}

export function ringPoints(luminosity, radius, temperature) {
  return circle(radius, 0, 100, { luminosity, energy: k * temperature / mc2, thermal: true });
}

export function discPoints(luminosity, temperature) {
  const flux = (x) => (1 - x ** -0.5) / x ** 3, T = (x) => temperature * (flux(x) / flux(49 / 36)) ** 0.25;
  const perArea = (x) => 8 * Math.PI * STEFAN * T(x) ** 4;
  const inner = Math.sqrt(luminosity / integral((x) => perArea(x) * x, 1, 1e4));
  return midpoints(100).flatMap((t) => {
    const x = 1e4 ** (t * t), area = (inner * x) ** 2 * Math.log(1e4) * 2 * t / 100;
    return circle(inner * x, 0, 16, {
      luminosity: perArea(x) * area,
      energy: k * T(x) / mc2,
      thermal: true,
      flat: true,
    });
  });
}

/** Sums of weights by a = ε (1 − cos ψ), on a fine lattice in ln a. */
class Spread {
  static STEP = 0.01;
  static OFFSET = 6000;
  weights = new Float64Array(Spread.OFFSET + 100);

  add(a, weight) {
    const at = Math.max(0, Math.log(a) / Spread.STEP + Spread.OFFSET), i = Math.floor(at);
    this.weights[i] += weight * (1 - (at - i));
    this.weights[i + 1] += weight * (at - i);
  }

  /** As `[a, weight]` pairs. A blackbody's weights go as its energy over ε^power. */
  pairs(thermal, power) {
    let { weights } = this;
    if (thermal) {
      weights = new Float64Array(weights.length);
      for (let shift = -1000; shift < 400; shift += 10) {
        const x = Math.exp(shift * Spread.STEP), share = 15 / Math.PI ** 4 * x ** (4 - power) / Math.expm1(x) * 0.1;
        for (let i = 1000; i < weights.length - 400; i++) weights[i + shift] += share * this.weights[i];
      }
    }
    return Array.from(weights, (w, i) => [Math.exp((i - Spread.OFFSET) * Spread.STEP), w]).filter(([, w]) => w > 0);
  }
}

/** Calls `take` with each point's energy density, photon energy and 1 − cos ψ at a place. */
function eachBeam(points, x, z, angle, take) {
  const sine = Math.sin(angle), cosine = Math.cos(angle);
  for (const point of points) {
    const dx = x - point.x, dz = z - point.z, d = Math.sqrt(dx * dx + point.y * point.y + dz * dz);
    const density = point.luminosity / (4 * Math.PI * c * d * d) * (point.flat ? Math.abs(dz) / d : 1);
    take(density, point.energy, ((dx / d - sine) ** 2 + (point.y / d) ** 2 + (dz / d - cosine) ** 2) / 2);
  }
}

/** ν L_ν in the galaxy's frame against ε, from N = perGamma(γ) between two Lorentz factors in the blob's frame. */
export function plainScattering(points, position, angle, doppler, [perGamma, from, to]) {
  const spread = new Spread();
  eachBeam(points, 0, position, angle, (u, energy, versine) => spread.add(energy * versine, u / energy ** 2));
  const beams = spread.pairs(points[0].thermal, 2);
  return (scattered) =>
    3 / 8 * c * sigmaT * scattered ** 2 * doppler ** 3 * beams.reduce((sum, [a, weight]) => {
      const root = Math.sqrt(1 + 2 / (a * scattered)), high = doppler * to - scattered;
      const low = Math.max(1 / (a * (1 + root)), doppler * from - scattered);
      const integrand = (excess) => {
        const gamma = scattered + excess, y = excess / gamma, b = scattered / (gamma * gamma * y * a);
        return perGamma(gamma / doppler) / gamma ** 2 * (y + 1 / y - 2 * b + b * b);
      };
      // The points crowd toward the threshold, above which the integrand falls steeply.
      const width = Math.log(high / low),
        along = (t) => {
          const excess = low * Math.exp(width * t * t);
          return integrand(excess) * excess * width * 2 * t;
        };
      return high > low ? sum + weight * GAUSS.reduce((total, t) => total + along(t), 0) / GAUSS.length : sum;
    }, 0);
}

export function breitWheeler(s) {
  const b = Math.sqrt(1 - 1 / s);
  return 3 / 16 * sigmaT / s * ((3 - b ** 4) * Math.log((1 + b) ** 2 * s) - 2 * b * (2 - b * b));
}

/** The pair depth against ε, by steps along the line of sight from 1e-3 to 1e3 times `scale`. */
export function plainDepth(points, position, angle, scale) {
  const spread = new Spread(), step = points[0].spherical ? 0.02 : 0.05;
  for (let t = step / 2; t < 14; t += step) {
    const l = 1e-3 * scale * Math.expm1(t), dl = (l + 1e-3 * scale) * step;
    const take = (u, energy, versine) => spread.add(energy * versine, dl * u / (energy * mc2) * versine);
    const x = l * Math.sin(angle), z = position + l * Math.cos(angle);
    // A shell is turned so that its pole, where its points crowd, is nearest.
    if (points[0].spherical) eachBeam(points, 0, Math.hypot(x, z), angle - Math.atan2(x, z), take);
    else eachBeam(points, x, z, angle, take);
  }
  const targets = spread.pairs(points[0].thermal, 1);
  return (energy) => targets.reduce((sum, [a, w]) => a * energy > 2 ? sum + w * breitWheeler(a * energy / 2) : sum, 0);
}
