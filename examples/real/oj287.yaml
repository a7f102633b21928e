# The ECSV files are from VTSCat (2024ApJ...973..134A). The two CSV files hold SMARTS's photometry of those months
# (Bonning et al. 2012) as ν F_ν. Save them beside this file.
name: OJ 287 in 2017
clock: obs
epoch: MJD 57720
source: { redshift: 0.306, doppler: 20 }
blob: { radius: 5.0e+16, magneticField: 0.1, electrons: steady }
stages:
  - duration: 150 d
    escape: { crossings: 3 }
    injection:
      - name: blob
        luminosity: 1.0e+42
        spectrum: { shape: cutoffPowerLaw, index: 2.3, gammaCut: 1.0e+5, gammaMin: 3.0e+3, gammaMax: 3.0e+6 }
        profile:
          base: 1
          pulses:
            - { time: MJD 57752, width: 5 d, height: 1 }
            - { time: MJD 57785, rise: 2 d, decay: 15 d, height: 2 }
otherBlobs:
  - name: core
    source: { doppler: 10 }
    blob:
      radius: 5.0e+17
      magneticField: 0.05
      electrons:
        density: 10
        spectrum: { shape: cutoffPowerLaw, index: 2, gammaCut: 5.0e+3, gammaMin: 30, gammaMax: 1.0e+5 }
absorption:
  ebl: { file: ebl-dominguez.dat }
observations:
  - { file: smarts_J.csv, name: J, at: 2.381e+14, systematic: 0.05 }
  - { file: smarts_V.csv, name: V, at: 5.455e+14, systematic: 0.05 }
  - { file: XRT-000180-lc-1.ecsv, name: soft, fluxColumn: flux_soft, from: 0.3 keV, to: 1 keV, systematic: 0.1 }
  - { file: XRT-000180-lc-1.ecsv, name: medium, fluxColumn: flux_mod, from: 1 keV, to: 3 keV, systematic: 0.1 }
  - { file: XRT-000180-lc-1.ecsv, name: hard, fluxColumn: flux_hard, from: 3 keV, to: 10 keV, systematic: 0.1 }
  - { file: LAT-000180-lc-1.ecsv, name: LAT }
  - { file: VER-000180-lc-1.ecsv, name: VERITAS }
  - { file: MW-000180-sed-2.ecsv, name: millimetre, from: 9.5e+10, to: 1.0e+12, systematic: 0.2 }
  - { file: MW-000180-sed-2.ecsv, name: flare, from: 8.0e+14, systematic: 0.1 }
  - { file: MW-000180-sed-3.ecsv, name: before, from: 8.0e+14, systematic: 0.1 }
  - { file: MW-000180-sed-4.ecsv, name: after, from: 8.0e+14, systematic: 0.1 }
fit:
  free:
    blob.magneticField: { from: 10 mG, to: 3 G }
    blob.radius: { from: 5.0e+15, to: 2.0e+17 }
    stages.0.injection.blob.luminosity: { from: 1.0e+39, to: 1.0e+45 }
    stages.0.injection.blob.spectrum.index: { from: 1.5, to: 3.5 }
    stages.0.injection.blob.spectrum.gammaMin: { from: 100, to: 3.0e+4 }
    stages.0.injection.blob.profile.pulses.0.time: { from: MJD 57740, to: MJD 57765 }
    stages.0.injection.blob.profile.pulses.0.height: { from: 0, to: 20 }
    stages.0.injection.blob.profile.pulses.1.time: { from: MJD 57775, to: MJD 57800 }
    stages.0.injection.blob.profile.pulses.1.rise: { from: 0.5 d, to: 10 d }
    stages.0.injection.blob.profile.pulses.1.decay: { from: 2 d, to: 50 d }
    stages.0.injection.blob.profile.pulses.1.height: { from: 0, to: 20 }
    otherBlobs.core.blob.magneticField: { from: 3 mG, to: 1 G }
    otherBlobs.core.blob.radius: { from: 3.0e+16, to: 5.0e+18 }
    otherBlobs.core.blob.electrons.density: { from: 0.01, to: 1.0e+4 }
    otherBlobs.core.blob.electrons.spectrum.gammaCut: { from: 500, to: 5.0e+4 }
