# The light curves are VERITAS's, from VTSCat (2020ApJ...890...97A). Save them beside this file.
name: Mrk 421, 17 February 2010
clock: obs
epoch: MJD 55244.25
source: { redshift: 0.031, doppler: 40 }
blob: { radius: 5.0e+14, magneticField: 0.1, electrons: steady }
stages:
  - duration: 0.25 d
    escape: { crossings: 3 }
    injection:
      - name: quiet
        luminosity: 3.0e+41
        spectrum: { shape: cutoffPowerLaw, index: 2, gammaCut: 2.0e+5, gammaMin: 1.0e+3, gammaMax: 3.0e+6 }
        profile:
          base: 1
          pulses:
            - { time: MJD 55244.32, width: 15 min, height: 0.2 }
            - { time: MJD 55244.35, rise: 20 min, decay: 5 min, height: 0.3 }
observations:
  - { file: VER-000049-lc-2.ecsv, name: low }
  - { file: VER-000049-lc-3.ecsv, name: medium }
  - { file: VER-000049-lc-4.ecsv, name: high }
fit:
  free:
    blob.magneticField: { from: 10 mG, to: 3 G }
    blob.radius: { from: 1.0e+14, to: 2.0e+15 }
    stages.0.injection.quiet.luminosity: { from: 1.0e+39, to: 1.0e+44 }
    stages.0.injection.quiet.spectrum.index: { from: 1.2, to: 3 }
    stages.0.injection.quiet.spectrum.gammaCut: { from: 2.0e+4, to: 2.0e+6 }
    stages.0.injection.quiet.profile.pulses.0.time: { from: MJD 55244.29, to: MJD 55244.33 }
    stages.0.injection.quiet.profile.pulses.0.width: { from: 2 min, to: 40 min }
    stages.0.injection.quiet.profile.pulses.0.height: { from: 0, to: 2 }
    stages.0.injection.quiet.profile.pulses.1.time: { from: MJD 55244.33, to: MJD 55244.37 }
    stages.0.injection.quiet.profile.pulses.1.rise: { from: 2 min, to: 1 h }
    stages.0.injection.quiet.profile.pulses.1.decay: { from: 1 min, to: 1 h }
    stages.0.injection.quiet.profile.pulses.1.height: { from: 0, to: 2 }
