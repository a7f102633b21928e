# A bright, compact blob in a weak field. Its electrons cool mostly on their own synchrotron photons.
name: Compton-dominated flare
source: { redshift: 0.2, doppler: 20, cosmology: Planck18 }
blob: { radius: 3.0e+15, magneticField: 0.1 }
stages:
  - name: flare
    duration: 1.0e+6
    samples: 200
    injection:
      luminosity: 3.0e+42
      start: 0
      stop: 3.0e+5
      spectrum: { shape: cutoffPowerLaw, index: 1.8, gammaCut: 5.0e+4, gammaMin: 300, gammaMax: 2.0e+6 }
    escape: { crossings: 5, index: 0 }
    cooling: { compton: true }
lightCurves:
  - { name: gamma, from: 2.4e+22, to: 7.2e+25 }
  - { name: optical, at: 5.0e+14 }
