# Fit it with: flarewake fit flicker-fit --sample
# The data are synthetic: this model's light with Gaussian noise, at the values marked "truly".
name: Twelve days of a flickering TeV blazar
clock: obs
epoch: MJD 60000

source: { redshift: 0.031, doppler: 25 }

blob:
  radius: 5.0e+15 # truly 1e16
  magneticField: 400 mG # truly 150 mG
  electrons: steady

stages:
  - duration: 12 d
    injection:
      luminosity: 5.0e+40 # truly 2e41
      spectrum: { shape: cutoffPowerLaw, index: 2, gammaCut: 2.0e+5, gammaMin: 500, gammaMax: 5.0e+6 }
      profile:
        # The fit infers the luminosity at every step.
        flicker: { rms: 0.2, timescale: 3 d, step: 6 h } # truly an rms of 0.5 over 1 d
    escape: { crossings: 2 }

fit:
  free:
    blob.magneticField: { from: 10 mG, to: 2 G }
    blob.radius: { from: 1.0e+15, to: 5.0e+16 }
    stages.0.injection.luminosity: { from: 1.0e+39, to: 1.0e+43 }
    stages.0.injection.profile.flicker.rms: { from: 0.05, to: 2 }
    stages.0.injection.profile.flicker.timescale: { from: 3 h, to: 10 d }

# Your own data would be a line each, such as { file: xrt.csv, from: 2 keV, to: 10 keV }.
observations:
  - name: optical
    data:
      kind: lightCurve
      measure: jansky
      at: 4.68e+14
      points:
        - { time: 60000.29, flux: 1.130e-1, errorLow: 3.6e-3 }
        - { time: 60001.21, flux: 8.075e-2, errorLow: 2.5e-3 }
        - { time: 60001.47, flux: 1.158e-1, errorLow: 3.5e-3 }
        - { time: 60001.99, flux: 1.301e-1, errorLow: 4.1e-3 }
        - { time: 60002.76, flux: 6.728e-2, errorLow: 2.0e-3 }
        - { time: 60003.16, flux: 5.749e-2, errorLow: 1.8e-3 }
        - { time: 60003.9, flux: 9.938e-2, errorLow: 2.9e-3 }
        - { time: 60004.41, flux: 7.173e-2, errorLow: 2.3e-3 }
        - { time: 60005.06, flux: 9.862e-2, errorLow: 2.8e-3 }
        - { time: 60005.59, flux: 7.577e-2, errorLow: 2.2e-3 }
        - { time: 60006.32, flux: 7.265e-2, errorLow: 2.1e-3 }
        - { time: 60006.98, flux: 5.932e-2, errorLow: 1.8e-3 }
        - { time: 60007.28, flux: 1.086e-1, errorLow: 3.4e-3 }
        - { time: 60008.26, flux: 7.227e-2, errorLow: 2.3e-3 }
        - { time: 60008.65, flux: 5.681e-2, errorLow: 1.7e-3 }
        - { time: 60009.26, flux: 7.787e-2, errorLow: 2.2e-3 }
        - { time: 60009.49, flux: 8.537e-2, errorLow: 2.6e-3 }
        - { time: 60010.63, flux: 6.895e-2, errorLow: 2.0e-3 }
        - { time: 60010.9, flux: 7.117e-2, errorLow: 2.1e-3 }
        - { time: 60011.26, flux: 6.593e-2, errorLow: 2.0e-3 }
  - name: X-ray
    data:
      kind: lightCurve
      measure: energyFlux
      from: 2 keV
      to: 10 keV
      points:
        - { time: 60000.24, flux: 4.093e-10, errorLow: 2.0e-11 }
        - { time: 60000.52, flux: 3.790e-10, errorLow: 2.1e-11 }
        - { time: 60000.89, flux: 2.984e-10, errorLow: 1.4e-11 }
        - { time: 60001.22, flux: 2.897e-10, errorLow: 1.6e-11 }
        - { time: 60001.46, flux: 5.322e-10, errorLow: 2.6e-11 }
        - { time: 60001.78, flux: 4.350e-10, errorLow: 2.3e-11 }
        - { time: 60001.79, flux: 4.305e-10, errorLow: 2.3e-11 }
        - { time: 60002.3, flux: 2.651e-10, errorLow: 1.4e-11 }
        - { time: 60002.53, flux: 2.311e-10, errorLow: 1.2e-11 }
        - { time: 60002.77, flux: 2.257e-10, errorLow: 1.1e-11 }
        - { time: 60003.05, flux: 2.225e-10, errorLow: 1.1e-11 }
        - { time: 60003.3, flux: 3.071e-10, errorLow: 1.3e-11 }
        - { time: 60003.53, flux: 3.682e-10, errorLow: 1.8e-11 }
        - { time: 60003.66, flux: 3.766e-10, errorLow: 1.8e-11 }
        - { time: 60004.04, flux: 3.128e-10, errorLow: 1.6e-11 }
        - { time: 60004.36, flux: 2.669e-10, errorLow: 1.3e-11 }
        - { time: 60004.64, flux: 3.003e-10, errorLow: 1.6e-11 }
        - { time: 60004.92, flux: 3.552e-10, errorLow: 1.8e-11 }
        - { time: 60005.18, flux: 3.463e-10, errorLow: 1.7e-11 }
        - { time: 60005.39, flux: 2.487e-10, errorLow: 1.2e-11 }
        - { time: 60005.73, flux: 2.625e-10, errorLow: 1.4e-11 }
        - { time: 60005.81, flux: 2.817e-10, errorLow: 1.5e-11 }
        - { time: 60006.17, flux: 3.080e-10, errorLow: 1.4e-11 }
        - { time: 60006.27, flux: 2.456e-10, errorLow: 1.2e-11 }
        - { time: 60006.73, flux: 2.284e-10, errorLow: 1.1e-11 }
        - { time: 60006.83, flux: 2.092e-10, errorLow: 1.1e-11 }
        - { time: 60008.34, flux: 2.241e-10, errorLow: 1.1e-11 }
        - { time: 60008.53, flux: 1.957e-10, errorLow: 9.8e-12 }
        - { time: 60008.83, flux: 2.250e-10, errorLow: 1.2e-11 }
        - { time: 60009.16, flux: 3.051e-10, errorLow: 1.5e-11 }
        - { time: 60009.27, flux: 3.161e-10, errorLow: 1.6e-11 }
        - { time: 60009.54, flux: 3.589e-10, errorLow: 1.8e-11 }
        - { time: 60009.77, flux: 3.181e-10, errorLow: 1.5e-11 }
        - { time: 60010.06, flux: 2.569e-10, errorLow: 1.3e-11 }
        - { time: 60010.39, flux: 2.449e-10, errorLow: 1.3e-11 }
        - { time: 60010.49, flux: 2.889e-10, errorLow: 1.3e-11 }
        - { time: 60011, flux: 2.424e-10, errorLow: 1.3e-11 }
        - { time: 60011.09, flux: 2.589e-10, errorLow: 1.3e-11 }
        - { time: 60011.46, flux: 2.740e-10, errorLow: 1.2e-11 }
        - { time: 60011.58, flux: 2.948e-10, errorLow: 1.5e-11 }
  - name: TeV
    data:
      kind: lightCurve
      measure: photonFlux
      from: 200 GeV
      to: 10 TeV
      points:
        - { time: 60000.66, flux: 1.255e-9, errorLow: 1.3e-10 }
        - { time: 60001.03, flux: 5.370e-10, errorLow: 5.7e-11 }
        - { time: 60001.48, flux: 1.744e-9, errorLow: 1.8e-10 }
        - { time: 60002.43, flux: 6.264e-10, errorLow: 5.6e-11 }
        - { time: 60002.83, flux: 3.698e-10, errorLow: 4.2e-11 }
        - { time: 60003.36, flux: 5.579e-10, errorLow: 5.7e-11 }
        - { time: 60003.97, flux: 1.075e-9, errorLow: 9.6e-11 }
        - { time: 60004.72, flux: 7.909e-10, errorLow: 7.5e-11 }
        - { time: 60005.1, flux: 9.360e-10, errorLow: 9.6e-11 }
        - { time: 60005.57, flux: 5.195e-10, errorLow: 4.7e-11 }
        - { time: 60006.06, flux: 7.118e-10, errorLow: 6.7e-11 }
        - { time: 60006.83, flux: 4.018e-10, errorLow: 3.7e-11 }
        - { time: 60007.57, flux: 1.848e-9, errorLow: 1.6e-10 }
        - { time: 60008.17, flux: 4.042e-10, errorLow: 4.6e-11 }
        - { time: 60008.54, flux: 3.716e-10, errorLow: 3.2e-11 }
        - { time: 60009.06, flux: 5.361e-10, errorLow: 6.2e-11 }
        - { time: 60010.06, flux: 5.348e-10, errorLow: 5.1e-11 }
        - { time: 60010.12, flux: 4.760e-10, errorLow: 5.0e-11 }
        - { time: 60011.04, flux: 4.867e-10, errorLow: 5.3e-11 }
        - { time: 60011.71, flux: 8.233e-10, errorLow: 8.1e-11 }
