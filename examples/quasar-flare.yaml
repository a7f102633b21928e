# A quasar's blob is fed with electrons while it crosses the broad-line region, whose light they scatter to gamma rays.
# The flare fades as the blob leaves, though the injection goes on. Later the blob expands and a radio flare follows.
name: Quasar flare

source: { redshift: 0.36, lorentzFactor: 20, viewingAngle: 2.5 }
blob: { radius: 1.0e+16, magneticField: 0.4, position: 4.0e+16 }

disc: { luminosity: 6.7e+45 } # shines itself, and sets the radius and brightness of the fields
externalFields:
  - { kind: broadLineRegion, geometry: shell } # once the blob is outside, this light comes from behind
  - { kind: dustTorus, geometry: ring, coveringFraction: 0.1, radius: 4 pc }
  - { kind: disc } # the disc's direct light
absorption: { internal: true, external: true }

stages:
  - name: flare
    duration: 3.0e+6
    samples: 300
    injection:
      luminosity: 1.0e+43
      stop: 2.0e+6
      profile: [[0, 0], [1.5e+5, 1]] # [time, factor]; the last factor holds
      spectrum: { shape: brokenPowerLaw, index: 1.8, highIndex: 3.2, gammaBreak: 300, gammaMin: 5, gammaMax: 3.0e+4 }

  - name: expansion
    duration: 1.2e+7
    samples: 1000
    expansion: { speed: 0.2, fieldIndex: 1 }

lightCurves:
  - { name: gamma, from: 100 MeV, to: 100 GeV }
  - { name: X-ray, from: 2 keV, to: 10 keV }
  - { name: 86 GHz, at: 86 GHz }
  - { name: 37 GHz, at: 37 GHz }
