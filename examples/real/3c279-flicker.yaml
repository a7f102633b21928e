# lat.csv holds Fermi-LAT spectra at 15 dates, and smarts.csv SMARTS's photometry (Bonning et al. 2012), as
# ecylchang/VOU_Blazars gives them. Save them beside this file, with the EBL table of Domínguez et al.
name: 3C 279 in June 2015, two flickering zones
clock: obs
epoch: MJD 57180
source: { redshift: 0.536, doppler: 30 }
blob: { radius: 4.0e+15, magneticField: 0.5, position: 1.0e+18, standing: true, electrons: steady }
disc: { luminosity: 2.0e+45 }
externalFields: [{ kind: dustTorus, geometry: ring }]
absorption: { ebl: { file: ebl-dominguez.dat } }
stages:
  - duration: 19 d
    escape: { crossings: 2 }
    injection:
      luminosity: 1.0e+43
      spectrum: { shape: brokenPowerLaw, index: 1.8, highIndex: 3.5, gammaBreak: 1000, gammaMin: 10, gammaMax: 1.0e+5 }
      profile: { flicker: { rms: 1, timescale: 2 d, step: 3 h } }
otherBlobs:
  - name: outer
    blob: { radius: 2.0e+16, magneticField: 3, position: 3.0e+19, standing: true, electrons: steady }
    stages:
      - duration: 19 d
        escape: { crossings: 2 }
        injection:
          luminosity: 1.0e+41
          spectrum: { shape: powerLaw, index: 2.8, gammaMin: 100, gammaMax: 2.0e+4 }
          profile: { flicker: { rms: 0.3, timescale: 5 d, step: 1 d } }
observations:
  - { file: lat.csv, name: LAT, fluxUnit: erg cm-2 s-1, scatter: { rms: 0.1 } }
  - { file: smarts.csv, name: SMARTS, fluxUnit: erg cm-2 s-1, scatter: { rms: 0.05 } }
fit:
  free:
    blob.magneticField: { from: 3 mG, to: 10 G }
    blob.radius: { from: 1.0e+15, to: 5.0e+16 }
    stages.0.injection.luminosity: { from: 1.0e+40, to: 1.0e+46 }
    stages.0.injection.spectrum.highIndex: { from: 2, to: 5 }
    stages.0.injection.spectrum.gammaBreak: { from: 100, to: 3.0e+4 }
    stages.0.injection.profile.flicker.rms: { from: 0.1, to: 3 }
    stages.0.injection.profile.flicker.timescale: { from: 3 h, to: 30 d }
    otherBlobs.outer.stages.0.injection.luminosity: { from: 1.0e+39, to: 1.0e+44 }
    otherBlobs.outer.stages.0.injection.spectrum.index: { from: 2, to: 4 }
    otherBlobs.outer.stages.0.injection.profile.flicker.rms: { from: 0.02, to: 2 }
    observations.LAT.scatter.rms: { from: 0.01, to: 1 }
    observations.SMARTS.scatter.rms: { from: 0.005, to: 0.5 }
