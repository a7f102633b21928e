# A TeV blazar shines steadily, and a hard burst of electrons makes it flare for a day.
name: A flare on a quiet state
clock: obs # the stage's times are the observer's, so the flare keeps its date when δ changes
epoch: MJD 60000 # the date of time zero

source:
  redshift: 0.031
  doppler: 25

blob:
  radius: 1.0e+16 # cm
  magneticField: 100 mG
  electrons: steady # as the quiet injection and the escape would hold them for ever

stages:
  - name: campaign
    duration: 4 d
    injection:
      - name: quiet
        luminosity: 1.0e+41 # erg/s
        spectrum: { shape: cutoffPowerLaw, index: 2.2, gammaCut: 1.5e+5, gammaMin: 500, gammaMax: 5.0e+6 }
      - name: flare
        luminosity: 2.0e+41 # at a factor of 1
        spectrum: { shape: cutoffPowerLaw, index: 1.7, gammaCut: 4.0e+5, gammaMin: 500, gammaMax: 1.0e+7 }
        profile:
          pulses:
            - { time: MJD 60001.2, rise: 1.5 h, decay: 5 h }
    escape: { crossings: 3 } # after 3 R/c

lightCurves:
  - { name: optical, at: 4.68e+14, measure: jansky }
  - { name: soft X-ray, from: 0.3 keV, to: 2 keV }
  - { name: hard X-ray, from: 2 keV, to: 10 keV }
  - { name: TeV, from: 200 GeV, to: 10 TeV, measure: photonFlux }
