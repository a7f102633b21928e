# A flare is accelerated for 1e5 s. Its blob then coasts, expands and turns transparent, and radio flares follow.
# A bare number is cgs; a string may carry a unit, as in "1.2 d" or "200 mG". Stage times are in the blob's frame.
name: Flare and expansion

source:
  redshift: 0.03
  doppler: 30 # alone it sets the Lorentz factor too; or give two of doppler, lorentzFactor, viewingAngle
  cosmology: Planck13

blob:
  radius: 5.0e+15 # cm
  magneticField: 0.2 # G
  position: 1.0e+17 # cm from the black hole

stages:
  - name: flare
    duration: 1.0e+6 # s
    samples: 500 # rows in tables; the accuracy does not depend on it
    injection: # into the accelerator
      luminosity: 5.0e+39 # erg/s
      start: 0
      stop: 1.0e+5
      spectrum: { shape: powerLaw, index: 0.5, gammaMin: 9, gammaMax: 10 }
    accelerator:
      width: 5.0e+14 # cm
      magneticField: 0.2
      start: 0
      stop: 1.0e+5
      systematic: { time: 2.5e+4, index: 1 } # gain γ^index / time
      diffusion: { time: 1.5e+5, index: 2 } # momentum diffusion γ^index / time
      escape: { crossings: 3, index: 0 } # into the blob, after crossings · width/c · γ^index
      energyBudget: 4.0e+60 # erg
      turbulence: { maxScale: 1.0e+15, coherenceFraction: 0.1 }
    cooling: { compton: false } # synchrotron and adiabatic losses stay on

  - name: expansion
    duration: 1.611112e+7
    samples: 5000
    expansion: { start: 1.0e+7, speed: 0.3, fieldIndex: 1 } # speed in c; B falls as R^-fieldIndex
    cooling: { compton: false }

lightCurves: # observed frequencies; photon energies such as "100 MeV" work too
  - { name: gamma, from: 2.4e+22, to: 7.2e+25 }
  - { name: 10 GHz, at: 10 GHz }
  - { name: 5 GHz, at: 5 GHz }
