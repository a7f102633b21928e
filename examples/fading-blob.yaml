# Nothing is injected. The electrons present at the start cool, and faster once the blob expands.
name: A blob that starts full and fades
source: { redshift: 0.034, doppler: 12, cosmology: Planck18 }
blob:
  radius: 1.0e+16
  magneticField: 0.05
  electrons:
    density: 30
    spectrum: { shape: brokenPowerLaw, index: 2.0, highIndex: 3.3, gammaBreak: 1.0e+5, gammaMin: 100, gammaMax: 5.0e+6 }
stages:
  - name: fading
    duration: 5.0e+6
    samples: 200
    expansion: { start: 1.0e+6, speed: 0.1, fieldIndex: 2 }
    cooling: { compton: false }
lightCurves:
  - { name: TeV, from: 4.8e+25, to: 2.4e+27 }
  - { name: X-ray, from: 4.8e+17, to: 2.4e+18 }
  - { name: 15 GHz, at: 1.5e+10 }
