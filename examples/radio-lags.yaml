# The set-up of Tramacere et al. 2022 (A&A 658, A173) for Mrk 421. To redo its study of lag against frequency and
# expansion speed: flarewake sweep radio-lags --vary stages.expansion.expansion.speed=0.001:0.3:12:log
name: Radio lags
source: { redshift: 0.0308, doppler: 30, cosmology: Planck13 }
blob: { radius: 5.0e+15, magneticField: 0.2 }

stages:
  - name: flare
    duration: 1.0e+6
    samples: 500
    injection:
      luminosity: 5.0e+39
      stop: 1.0e+5
      spectrum: { shape: powerLaw, index: 0.5, gammaMin: 9, gammaMax: 10 }
    accelerator:
      width: 5.0e+14
      stop: 1.0e+5
      systematic: { time: 2.5e+4 }
      diffusion: { time: 1.5e+5 }
      escape: { crossings: 3 }
      turbulence: { maxScale: 1.0e+15, coherenceFraction: 0.1 }
    cooling: { compton: false }

  - name: expansion
    duration: 2.0e+9 # long enough for the slowest expansion to peak and fade at 5 GHz
    samples: 2000
    sampling: log
    expansion: { start: 1.0e+7, speed: 0.1 }
    cooling: { compton: false }

lightCurves:
  - { name: gamma, from: 2.4e+22, to: 7.2e+25 }
  - { at: 5 GHz }
  - { at: 10 GHz }
  - { at: 15 GHz }
  - { at: 30 GHz }
  - { at: 45 GHz }
