# lat.csv holds Fermi-LAT spectra at 15 dates, and smarts.csv SMARTS's photometry (Bonning et al. 2012), as
# ecylchang/VOU_Blazars gives them, from MJD 57180 to 57197. Save them beside this file.
# The three files 3c279-*.yaml differ only in what flickers. `flarewake compare` ranks their fits.
name: 3C 279 in June 2015, driven by the magnetic field
clock: obs
epoch: MJD 57180
source: { redshift: 0.536, doppler: 25, lorentzFactor: 30 }
blob: { radius: 5.0e+15, magneticField: 1, position: 1.0e+17, standing: true, electrons: steady }
disc: { luminosity: 2.0e+45 }
externalFields: [{ kind: broadLineRegion, geometry: shell }]
stages:
  - duration: 17 d
    escape: { crossings: 2 }
    injection:
      luminosity: 5.0e+42
      spectrum: { shape: brokenPowerLaw, index: 1.8, highIndex: 3.5, gammaBreak: 300, gammaMin: 10, gammaMax: 1.0e+5 }
    magneticField: { profile: { flicker: { rms: 1, timescale: 2 d, step: 8 h } } }
# The optical light changes far less than the gamma rays, so a steady zone further out gives much of it.
otherBlobs:
  - name: outer
    blob:
      radius: 5.0e+16
      magneticField: 1
      position: 3.0e+19
      electrons: { density: 5, spectrum: { shape: powerLaw, index: 4, gammaMin: 300, gammaMax: 5.0e+4 } }
observations:
  - { file: lat.csv, name: LAT, fluxUnit: erg cm-2 s-1, scatter: { rms: 0.2 } }
  - { file: smarts.csv, name: SMARTS, fluxUnit: erg cm-2 s-1, systematic: 0.08, scatter: { rms: 0.2, timescale: 5 d } }
fit:
  free:
    blob.magneticField: { from: 30 mG, to: 10 G }
    stages.0.injection.luminosity: { from: 1.0e+41, to: 1.0e+45 }
    stages.0.injection.spectrum.gammaBreak: { from: 30, to: 1.0e+4 }
    stages.0.magneticField.profile.flicker.rms: { from: 0.1, to: 3 }
    otherBlobs.outer.blob.electrons.density: { from: 0.03, to: 300 }
    observations.LAT.scatter.rms: { from: 0.03, to: 3 }
