# Electrons are injected straight into the blob for half the run. They cool by synchrotron light and escape.
name: One zone, injection and cooling
source: { redshift: 0.03, doppler: 30, cosmology: Planck13 }
blob: { radius: 5.0e+15, magneticField: 0.2 }
stages:
  - name: injection
    duration: 1.0e+6
    samples: 200
    injection:
      luminosity: 1.0e+40
      start: 0
      stop: 5.0e+5
      spectrum: { shape: powerLaw, index: 2.3, gammaMin: 10, gammaMax: 1.0e+6 }
    escape: { crossings: 2, index: 0 }
    cooling: { compton: false }
lightCurves:
  - { name: gamma, from: 2.4e+22, to: 7.2e+25 }
  - { name: X-ray, from: 1.0e+17, to: 1.0e+18 }
  - { name: 230 GHz, at: 2.3e+11 }
