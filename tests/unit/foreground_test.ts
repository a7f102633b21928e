// @ts-nocheck: tests carry no type annotations
// The Milky Way's dust and gas: against other codes, within bands, and in a fit.
import { foregroundTransmission } from "../../lib/observer/foreground.ts";
import { Readout } from "../../lib/observer/readout.ts";
import { describeSetup } from "../../mod.ts";
import { assert } from "../support/deps.ts";
import { near } from "../support/helpers.ts";

const KEV = 2.417989242e17, PER_MICRON = 2.99792458e14, PLANCK = 6.62607015e-27;

Deno.test("dust is dust_extinction 1.7's CCM89, and gas is astromodels' WAbs", () => {
  // 1 / λ in µm⁻¹, and A(λ) / A(V).
  const dust = [
    [0.31, 0.061302],
    [0.8, 0.28207],
    [1.05, 0.437015],
    [1.15, 0.508507],
    [1.82, 1],
    [2.27, 1.322578],
    [3.2, 1.748206],
    [3.5, 1.905268],
    [4.6, 3.185989],
    [5.5, 2.529155],
    [6.5, 2.617031],
    [7.9, 3.264448],
    [8.5, 3.716],
    [9.9, 5.105455],
  ];
  for (const [x, ratio] of dust) {
    near(-2.5 * Math.log10(foregroundTransmission({ reddening: 0.2 }, x * PER_MICRON)), 0.2 * 3.1 * ratio, 1e-5);
  }
  // The energy in keV, and the optical depth of 1e22 cm⁻². There is one between each two edges.
  const gas = [
    [0.11, 438.08],
    [0.3, 31.158],
    [0.45, 9.9919],
    [0.6, 7.4529],
    [0.8, 3.7613],
    [1, 2.422],
    [1.5, 0.86111],
    [2, 0.43013],
    [3, 0.1477],
    [3.5, 0.097411],
    [5, 0.035252],
    [8, 0.017113],
    [9.5, 0.010971],
    [12, 0.0055157],
    [19, 0.0013899],
  ];
  for (const [energy, depth] of gas) {
    near(-Math.log(foregroundTransmission({ columnDensity: 1e21 }, energy * KEV)), depth / 10, 2e-4);
  }
  const both = { reddening: 1, columnDensity: 1e22 };
  for (const frequency of [1e9, 1e23]) near(foregroundTransmission(both, frequency), 1, 1e-8);
  assert.equal(
    foregroundTransmission({ reddening: 1 }, KEV) * foregroundTransmission({ columnDensity: 1e22 }, 1e15),
    1,
  );
});

/** ∫ f d ln ν over a band, by many plain steps. */
function plainSum({ from, to }, f, steps = 4000) {
  const step = Math.log(to / from) / steps;
  let sum = 0;
  for (let i = 0; i < steps; i++) sum += step * f(from * Math.exp((i + 0.5) * step));
  return sum;
}

Deno.test("within a band, each frequency is dimmed by its own amount", () => {
  const cases = [
    [{ from: 0.3 * KEV, to: 10 * KEV }, [{ columnDensity: 0 }, { columnDensity: 2e20 }, { columnDensity: 3e22 }]],
    [{ from: 3e14, to: 2e15 }, [{ reddening: 0.05 }, { reddening: 1 }]],
    [{ from: 1e15, to: KEV }, [{ reddening: 0.1, columnDensity: 5e20 }]],
  ];
  for (const [band, foregrounds] of cases) {
    const readout = new Readout(
      ["energyFlux", "photonFlux"].map((measure) => ({ band, measure, windows: [] })),
      foregrounds[0],
    );
    for (const spectrum of [(nu) => nu ** 0.5, (nu) => nu ** -2, (nu) => Math.exp(-5 * nu / band.to)]) {
      const fluxes = readout.exposures.map(({ band: { at } }) => spectrum(at) / at);
      for (const foreground of foregrounds) {
        const [energy, photons] = readout.values(fluxes, foreground),
          dimmed = (nu) => spectrum(nu) * foregroundTransmission(foreground, nu);
        near(energy, plainSum(band, dimmed), 2e-3);
        near(photons, plainSum(band, (nu) => dimmed(nu) / (PLANCK * nu)), 2e-3);
      }
    }
  }
  const gamma = { band: { from: 1e23, to: 1e25 }, measure: "photonFlux", windows: [] };
  assert.equal(new Readout([gamma], { reddening: 1, columnDensity: 1e21 }).exposures.length, 1);
});

const BLOB = {
  epoch: 60000,
  source: { redshift: 0.05, doppler: 20 },
  blob: {
    radius: 1e16,
    magneticField: 0.1,
    electrons: { density: 100, spectrum: { shape: "powerLaw", index: 2.4, gammaMin: 100, gammaMax: 1e6 } },
  },
};
const measured = (flux) => ({ flux, errorLow: flux / 100, errorHigh: flux / 100 });

Deno.test("a column density in XSPEC's unit, and a negative reddening, are refused", () => {
  const data = { kind: "spectrum", points: [{ frequency: KEV, ...measured(1e-11) }] };
  const setup = (keys) => describeSetup({ ...BLOB, observations: [{ data, ...keys }] });
  assert.throws(() => setup({ columnDensity: 0.02 }), /observations\[0\].columnDensity: .* XSPEC's units of 1e22/);
  assert.throws(() => setup({ reddening: -0.1 }), /observations\[0\].reddening: expected a number from 0/);
  assert.deepEqual(setup({ columnDensity: "2e24 m-2" }).parameters.find(({ name }) => /columnDensity/.test(name)), {
    name: "observations[0].columnDensity",
    value: 2e20,
    unit: "cm-2",
  });
});
