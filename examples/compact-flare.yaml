# A flare so compact that its Compton light is scattered again, and its gamma rays make pairs that shine too.
name: A compact flare with second-order Compton light and pairs

source: { redshift: 0.1, doppler: 20 }
blob: { radius: 1.0e+16, magneticField: 0.3 }
photons: kinetic # the photons evolve with the electrons; remove this line to see what first order alone gives

stages:
  - name: all
    duration: 3.0e+6
    samples: 400
    injection:
      luminosity: 4.0e+43
      stop: 1.35e+6 # four times R/c
      spectrum: { shape: powerLaw, index: 2.2, gammaMin: 100, gammaMax: 3.0e+4 }
    escape: { crossings: 1, index: 0 }

lightCurves:
  - { name: optical, at: 5.0e+14 }
  - { name: 1 GeV, at: 2.4e+23 }
  - { name: 100 GeV, at: 2.4e+25 }
