# The ECSV files are from VTSCat (2024ApJ...973..134A). The two CSV files hold SMARTS's photometry of those months
# (Bonning et al. 2012) as ν F_ν. Save them beside this file, with the EBL table of Domínguez et al.
name: OJ 287 in 2017, flickering
clock: obs
epoch: MJD 57720
source: { redshift: 0.306, doppler: 20 }
blob: { radius: 1.0e+17, magneticField: 0.1, electrons: steady }
stages:
  - duration: 150 d
    escape: { crossings: 2 }
    injection:
      luminosity: 3.0e+41
      spectrum: { shape: cutoffPowerLaw, index: 2, gammaCut: 1.0e+5, gammaMin: 3.0e+3, gammaMax: 3.0e+6 }
      profile: { flicker: { rms: 0.5, timescale: 10 d, step: 1 d } }
otherBlobs:
  - name: core
    source: { doppler: 10 }
    blob:
      radius: 2.0e+18
      magneticField: 0.03
      electrons:
        density: 1
        spectrum: { shape: cutoffPowerLaw, index: 2, gammaCut: 1.0e+4, gammaMin: 30, gammaMax: 2.0e+5 }
absorption: { ebl: { file: ebl-dominguez.dat } }
observations:
  - { file: smarts_J.csv, name: J, at: 2.381e+14, scatter: { rms: 0.12, timescale: 10 d } }
  - { file: smarts_V.csv, name: V, at: 5.455e+14, scatter: { rms: 0.1, timescale: 10 d } }
  - { file: XRT-000180-lc-1.ecsv, name: soft, fluxColumn: flux_soft, from: 0.3 keV, to: 1 keV, scatter: { rms: 0.1 } }
  - { file: XRT-000180-lc-1.ecsv, name: medium, fluxColumn: flux_mod, from: 1 keV, to: 3 keV, scatter: { rms: 0.1 } }
  - { file: XRT-000180-lc-1.ecsv, name: hard, fluxColumn: flux_hard, from: 3 keV, to: 10 keV, scatter: { rms: 0.2 } }
  - { file: LAT-000180-lc-1.ecsv, name: LAT }
  - { file: VER-000180-lc-1.ecsv, name: VERITAS }
  - { file: MW-000180-sed-2.ecsv, name: spectrum, from: 9.5e+10, scatter: { rms: 0.2 } }
fit:
  free:
    blob.magneticField: { from: 10 mG, to: 3 G }
    blob.radius: { from: 5.0e+15, to: 3.0e+17 }
    stages.0.injection.luminosity: { from: 1.0e+39, to: 1.0e+45 }
    stages.0.injection.spectrum.index: { from: 1.2, to: 3.5 }
    stages.0.injection.spectrum.gammaCut: { from: 1.0e+4, to: 1.0e+6 }
    stages.0.injection.profile.flicker.rms: { from: 0.05, to: 2 }
    stages.0.injection.profile.flicker.timescale: { from: 1 d, to: 300 d }
    otherBlobs.core.blob.magneticField: { from: 1 mG, to: 1 G }
    otherBlobs.core.blob.radius: { from: 3.0e+16, to: 3.0e+19 }
    otherBlobs.core.blob.electrons.density: { from: 1.0e-3, to: 1.0e+4 }
    otherBlobs.core.blob.electrons.spectrum.gammaCut: { from: 500, to: 5.0e+4 }
    observations.V.scatter.rms: { from: 0.01, to: 0.5 }
    observations.hard.scatter.rms: { from: 0.01, to: 1 }
    observations.spectrum.scatter.rms: { from: 0.01, to: 1 }
