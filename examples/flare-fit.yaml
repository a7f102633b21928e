# Fit it with: flarewake fit flare-fit --sample
# The data are synthetic: this model's light with Gaussian noise, at the values marked "truly".
name: A TeV flare, fitted
clock: obs
epoch: MJD 60000

source:
  redshift: 0.031
  doppler: 15 # truly 25

blob:
  radius: 2.0e+16 # truly 8e15
  magneticField: 300 mG # truly 120 mG
  electrons: steady

absorption: { internal: true }

stages:
  - name: campaign
    duration: 3 d
    injection:
      - name: quiet
        luminosity: 3.0e+41 # truly 8e40
        spectrum: { shape: cutoffPowerLaw, index: 2.2, gammaCut: 1.2e+5, gammaMin: 500, gammaMax: 3.0e+6 }
      - name: flare
        luminosity: 5.0e+40 # truly 1.5e41
        spectrum: { shape: cutoffPowerLaw, index: 1.8, gammaCut: 2.5e+5, gammaMin: 500, gammaMax: 5.0e+6 }
        profile:
          pulses:
            - { time: 1.4 d, rise: 2 h, decay: 3 h } # truly at 1 d, with a decay of 6 h
    escape: { crossings: 3 }

fit:
  free:
    blob.magneticField: { from: 10 mG, to: 2 G }
    blob.radius: { from: 1.0e+15, to: 1.0e+17 }
    source.doppler: { from: 8, to: 60 }
    stages.0.injection.quiet.luminosity: { from: 1.0e+39, to: 1.0e+43 }
    stages.0.injection.flare.luminosity: { from: 1.0e+39, to: 1.0e+43 }
    stages.0.injection.flare.profile.pulses.0.time: { from: 0.5 d, to: 2 d }
    stages.0.injection.flare.profile.pulses.0.decay: { from: 1 h, to: 1 d }

# Your own data would be a line each, such as { file: xrt.csv, from: 2 keV, to: 10 keV }.
observations:
  - name: optical
    data:
      kind: lightCurve
      measure: jansky
      at: 4.68e+14
      points:
        - { time: 60000.2, flux: 2.37e-2, errorLow: 9.8e-4, errorHigh: 9.8e-4 }
        - { time: 60000.5, flux: 2.61e-2, errorLow: 9.8e-4, errorHigh: 9.8e-4 }
        - { time: 60000.85, flux: 2.62e-2, errorLow: 1.0e-3, errorHigh: 1.0e-3 }
        - { time: 60001.15, flux: 3.85e-2, errorLow: 1.6e-3, errorHigh: 1.6e-3 }
        - { time: 60001.3, flux: 4.62e-2, errorLow: 2.0e-3, errorHigh: 2.0e-3 }
        - { time: 60001.5, flux: 4.91e-2, errorLow: 2.0e-3, errorHigh: 2.0e-3 }
        - { time: 60001.85, flux: 3.75e-2, errorLow: 1.5e-3, errorHigh: 1.5e-3 }
        - { time: 60002.2, flux: 2.81e-2, errorLow: 1.2e-3, errorHigh: 1.2e-3 }
        - { time: 60002.5, flux: 2.70e-2, errorLow: 1.1e-3, errorHigh: 1.1e-3 }
        - { time: 60002.8, flux: 2.54e-2, errorLow: 1.0e-3, errorHigh: 1.0e-3 }
  - name: X-ray
    data:
      kind: lightCurve
      measure: energyFlux
      from: 2 keV
      to: 10 keV
      points:
        - { time: 60000.15, flux: 1.89e-11, errorLow: 1.1e-12, errorHigh: 1.1e-12 }
        - { time: 60000.4, flux: 1.77e-11, errorLow: 1.2e-12, errorHigh: 1.2e-12 }
        - { time: 60000.65, flux: 2.18e-11, errorLow: 1.3e-12, errorHigh: 1.3e-12 }
        - { time: 60000.8, flux: 3.73e-11, errorLow: 2.2e-12, errorHigh: 2.2e-12 }
        - { time: 60000.9, flux: 8.02e-11, errorLow: 4.6e-12, errorHigh: 4.6e-12 }
        - { time: 60001, flux: 1.81e-10, errorLow: 1.1e-11, errorHigh: 1.1e-11 }
        - { time: 60001.1, flux: 3.20e-10, errorLow: 2.0e-11, errorHigh: 2.0e-11 }
        - { time: 60001.2, flux: 4.46e-10, errorLow: 2.5e-11, errorHigh: 2.5e-11 }
        - { time: 60001.3, flux: 3.58e-10, errorLow: 2.2e-11, errorHigh: 2.2e-11 }
        - { time: 60001.45, flux: 2.29e-10, errorLow: 1.4e-11, errorHigh: 1.4e-11 }
        - { time: 60001.6, flux: 1.29e-10, errorLow: 8.4e-12, errorHigh: 8.4e-12 }
        - { time: 60001.8, flux: 7.54e-11, errorLow: 4.6e-12, errorHigh: 4.6e-12 }
        - { time: 60002, flux: 4.34e-11, errorLow: 2.8e-12, errorHigh: 2.8e-12 }
        - { time: 60002.25, flux: 3.07e-11, errorLow: 1.8e-12, errorHigh: 1.8e-12 }
        - { time: 60002.5, flux: 2.06e-11, errorLow: 1.4e-12, errorHigh: 1.4e-12 }
        - { time: 60002.8, flux: 1.92e-11, errorLow: 1.2e-12, errorHigh: 1.2e-12 }
  - name: TeV
    data:
      kind: lightCurve
      measure: photonFlux
      from: 200 GeV
      to: 10 TeV
      points:
        - { time: 60000.1, flux: 5.04e-11, errorLow: 4.7e-12, errorHigh: 4.7e-12 }
        - { time: 60000.3, flux: 4.90e-11, errorLow: 4.7e-12, errorHigh: 4.7e-12 }
        - { time: 60000.8, flux: 7.05e-11, errorLow: 6.9e-12, errorHigh: 6.9e-12 }
        - { time: 60000.95, flux: 2.00e-10, errorLow: 1.9e-11, errorHigh: 1.9e-11 }
        - { time: 60001.1, flux: 8.53e-10, errorLow: 8.3e-11, errorHigh: 8.3e-11 }
        - { time: 60001.25, flux: 1.54e-9, errorLow: 1.5e-10, errorHigh: 1.5e-10 }
        - { time: 60001.4, flux: 1.14e-9, errorLow: 1.1e-10, errorHigh: 1.1e-10 }
        - { time: 60001.8, flux: 2.29e-10, errorLow: 2.0e-11, errorHigh: 2.0e-11 }
        - { time: 60002, flux: 1.02e-10, errorLow: 1.1e-11, errorHigh: 1.1e-11 }
        - { time: 60002.2, flux: 7.61e-11, errorLow: 7.3e-12, errorHigh: 7.3e-12 }
        - { time: 60002.75, flux: 5.28e-11, errorLow: 4.9e-12, errorHigh: 4.9e-12 }
  - name: spectrum at the peak
    data:
      kind: spectrum
      dates: [[60001, 60001.3]]
      points:
        - { frequency: 1.0e+13, flux: 4.18e-11, errorLow: 3.9e-12, errorHigh: 3.9e-12 }
        - { frequency: 1.0e+15, flux: 1.93e-10, errorLow: 2.4e-11, errorHigh: 2.4e-11 }
        - { frequency: 1.0e+17, flux: 4.27e-10, errorLow: 4.8e-11, errorHigh: 4.8e-11 }
        - { frequency: 5.0e+17, flux: 2.93e-10, errorLow: 3.1e-11, errorHigh: 3.1e-11 }
        - { frequency: 2.0e+18, flux: 1.39e-10, errorLow: 1.4e-11, errorHigh: 1.4e-11 }
        - { frequency: 1.0e+19, flux: 2.83e-11, errorLow: 2.8e-12, errorHigh: 2.8e-12 }
        - { frequency: 1.0e+23, flux: 2.92e-10, errorLow: 3.4e-11, errorHigh: 3.4e-11 }
        - { frequency: 1.0e+24, flux: 6.74e-10, errorLow: 6.1e-11, errorHigh: 6.1e-11 }
        - { frequency: 1.0e+25, flux: 7.46e-10, errorLow: 7.5e-11, errorHigh: 7.5e-11 }
        - { frequency: 5.0e+25, flux: 5.67e-10, errorLow: 5.4e-11, errorHigh: 5.4e-11 }
        - { frequency: 2.0e+26, flux: 2.24e-10, errorLow: 2.0e-11, errorHigh: 2.0e-11 }
        - { frequency: 8.0e+26, flux: 2.00e-11, errorLow: 2.1e-12, errorHigh: 2.1e-12 }
