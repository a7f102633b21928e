/** Thermal spectra. Each gives ν L_ν over the total luminosity. */
import { integrate } from "../numerics/quadrature.ts";
import { BOLTZMANN, PLANCK } from "../physics/constants.ts";

export function blackbodyShape(frequency: number, temperature: number): number {
  const x = PLANCK * frequency / (BOLTZMANN * temperature);
  return x > 700 ? 0 : 15 / Math.PI ** 4 * x ** 4 / Math.expm1(x);
}

/** T⁴ of a thin disc at a radius in units of its inner edge (Shakura and Sunyaev 1973). It peaks at 49/36. */
function ringFlux(radius: number): number {
  return (1 - 1 / Math.sqrt(radius)) / radius ** 3;
}

const LN_OUTER_RADIUS = Math.log(1e4);

function overRings(f: (flux: number) => number): number {
  return integrate(
    (lnRadius) => {
      const radius = Math.exp(lnRadius), flux = ringFlux(radius);
      return radius * radius * flux * f(flux);
    },
    0,
    LN_OUTER_RADIUS,
    0.25,
  );
}

/** A thin disc out to 1e4 inner radii whose hottest ring has `temperature`. */
export function discShape(frequency: number, temperature: number): number {
  const hottest = ringFlux(49 / 36);
  return overRings((flux) => blackbodyShape(frequency, temperature * (flux / hottest) ** 0.25)) / overRings(() => 1);
}
