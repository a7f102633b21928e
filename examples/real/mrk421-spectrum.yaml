# The spectrum is the campaign of 2009 that JetSeT ships as test data (andreatramacere/jetset). Save it beside this file.
name: Mrk 421, a static spectrum
source: { redshift: 0.0308, doppler: 25, cosmology: Planck13 }
blob:
  radius: 1.0e+16
  magneticField: 0.1
  electrons:
    density: 1
    spectrum:
      shape: powerLawLogParabola
      index: 2.2
      curvature: 0.5
      gammaPivot: 2.0e+4
      gammaMin: 200
      gammaMax: 3.0e+6
observations:
  - { file: mrk421-sed-jetset.ecsv, from: 1.0e+11, systematic: 0.1 } # the radio light below is the larger jet's
fit:
  free:
    blob.magneticField: { from: 1 mG, to: 10 G }
    blob.radius: { from: 1.0e+15, to: 1.0e+18 }
    source.doppler: { from: 5, to: 50 }
    blob.electrons.density: { from: 1.0e-4, to: 1.0e+3 }
    blob.electrons.spectrum.index: { from: 1.5, to: 3 }
    blob.electrons.spectrum.curvature: { from: 0, to: 2 }
    blob.electrons.spectrum.gammaPivot: { from: 1.0e+3, to: 1.0e+6 }
    blob.electrons.spectrum.gammaMin: { from: 2, to: 5.0e+3 }
