/** Luminosity distances in flat ΛCDM, with astropy's parameters for the Planck releases. */
import { integrate } from "../numerics/quadrature.ts";
import { BOLTZMANN, ELECTRON_VOLT, GRAVITATION, PARSEC, SPEED_OF_LIGHT, STEFAN_BOLTZMANN } from "./constants.ts";

/** Today, in K. */
export const CMB_TEMPERATURE = 2.7255;

const PLANCK_RELEASES = {
  Planck13: { H0: 67.77, omegaMatter: 0.30712 },
  Planck15: { H0: 67.74, omegaMatter: 0.3075 },
  Planck18: { H0: 67.66, omegaMatter: 0.30966 },
};

/** The energy density of a blackbody at `temperature`, in erg cm⁻³. */
export function blackbodyEnergyDensity(temperature: number): number {
  return 4 * STEFAN_BOLTZMANN * temperature ** 4 / SPEED_OF_LIGHT;
}

/**
 * Neutrinos' density over photons' at 1 + z: 3.046 species, a third of them of 0.06 eV. The fit across the turn to
 * non-relativistic is that of Komatsu et al. 2011, eq. 26.
 */
function neutrinosPerPhoton(stretch: number): number {
  const temperature = Math.cbrt(4 / 11) * CMB_TEMPERATURE * stretch;
  const massive = (1 + (0.3173 * 0.06 * ELECTRON_VOLT / (BOLTZMANN * temperature)) ** 1.83) ** (1 / 1.83);
  return 7 / 8 * (4 / 11) ** (4 / 3) * 3.046 * (2 + massive) / 3;
}

/** In cm. The Planck releases include radiation and neutrinos; a cosmology given by its numbers does not. */
export function luminosityDistance(
  redshift: number,
  cosmology: keyof typeof PLANCK_RELEASES | { H0: number; omegaMatter: number },
): number {
  const named = typeof cosmology === "string";
  const { H0, omegaMatter } = named ? PLANCK_RELEASES[cosmology] : cosmology;
  const hubble = H0 * 1e5 / (1e6 * PARSEC);
  const critical = 3 * (hubble * SPEED_OF_LIGHT) ** 2 / (8 * Math.PI * GRAVITATION);
  const photons = named ? blackbodyEnergyDensity(CMB_TEMPERATURE) / critical : 0;
  const radiation = (stretch: number): number => photons * (1 + neutrinosPerPhoton(stretch)) * stretch ** 4;
  const vacuum = 1 - omegaMatter - radiation(1);
  const comoving = integrate(
    (z) => 1 / Math.sqrt(omegaMatter * (1 + z) ** 3 + radiation(1 + z) + vacuum),
    0,
    redshift,
    0.1,
  );
  return (1 + redshift) * comoving * SPEED_OF_LIGHT / hubble;
}
