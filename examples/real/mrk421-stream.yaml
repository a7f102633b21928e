# Save these beside this file: the weekly light curve of the Fermi-LAT Light Curve Repository, OVRO's monitoring as
# andreatramacere/adiabatic_exp_radio_gamma_delay gives it, and JetSeT's spectrum of 2009 and its EBL table.
name: Mrk 421 over nine years, as a stream of blobs
clock: obs
epoch: MJD 54500
source: { redshift: 0.0308, doppler: 25 }
blob: { radius: 1.0e+16, magneticField: 0.07 } # The light hardly tells a few large blobs from many small ones.
stages:
  - duration: 500 d
    injection:
      luminosity: 3.0e+40
      stop: 1 d
      spectrum: { shape: cutoffPowerLaw, index: 1.6, gammaCut: 4.0e+5, gammaMin: 3000, gammaMax: 1.0e+7 }
    expansion: { start: 2 d, speed: 0.02, fieldIndex: 1 }
stream:
  interval: 1 d
  duration: 3500 d
  profile: { flicker: { rms: 0.4, timescale: 30 d, step: 7 d } }
absorption: { ebl: { file: ebl-dominguez.dat } }
observations:
  - { file: mrk421-fermi-lcr-weekly.csv, name: Fermi, dates: [[54690, 57990]] }
  - file: mrk421-ovro-15ghz.csv
    name: OVRO
    at: 15 GHz
    fluxUnit: Jy
    dates: [[54690, 57990]]
    scatter: { rms: 0.1, timescale: 100 d }
  - { file: mrk421-sed-jetset.ecsv, name: spectrum, from: 1.0e+11, dates: [[54850, 54983]], scatter: { rms: 0.15 } }
fit:
  free:
    blob.magneticField: { from: 3 mG, to: 3 G }
    stages.0.injection.luminosity: { from: 1.0e+38, to: 1.0e+44 }
    stages.0.injection.spectrum.index: { from: 0.5, to: 3 }
    stages.0.injection.spectrum.gammaCut: { from: 3.0e+4, to: 3.0e+6 }
    stages.0.injection.spectrum.gammaMin: { from: 10, to: 3.0e+5 }
    stages.0.expansion.start: { from: 0.1 d, to: 100 d }
    stages.0.expansion.speed: { from: 0.001, to: 0.5 }
    stages.0.expansion.fieldIndex: { from: 0.5, to: 2 }
    stream.interval: { from: 0.01 d, to: 10 d }
    stream.profile.flicker.rms: { from: 0.1, to: 2 }
    stream.profile.flicker.timescale: { from: 5 d, to: 1000 d }
    observations.OVRO.offset: { from: 0 Jy, to: 0.5 Jy } # the extended jet
    observations.OVRO.scatter.rms: { from: 0.01, to: 0.5 }
    observations.OVRO.scatter.timescale: { from: 3 d, to: 500 d }
    observations.spectrum.scatter.rms: { from: 0.02, to: 1 }
