# Fit it with: flarewake fit stream-fit --sample
# The data are synthetic: this model's light with Gaussian noise, at the values marked "truly".
name: Two years of a stream of expanding blobs
clock: obs
epoch: MJD 60000

source: { redshift: 0.1, doppler: 20 }

blob:
  radius: 1.0e+16 # A stream's light hardly tells a few large blobs from many small ones, so this is held.
  magneticField: 100 mG # truly 300 mG

stages:
  - duration: 250 d # one blob's life
    injection:
      luminosity: 3.0e+41 # truly 1e42
      stop: 1 d
      spectrum: { shape: cutoffPowerLaw, index: 2, gammaCut: 2.0e+4, gammaMin: 100, gammaMax: 1.0e+6 }
    expansion: { start: 3 d, speed: 0.05, fieldIndex: 1.2 } # truly from 10 d on, at 0.02 c

stream:
  interval: 3 d # truly 1 d
  duration: 730 d
  profile:
    # The fit infers the rate of the blobs at every step.
    flicker: { rms: 0.3, timescale: 100 d, step: 10 d } # truly an rms of 0.7 over 30 d

fit:
  free:
    blob.magneticField: { from: 20 mG, to: 3 G }
    stages.0.injection.luminosity: { from: 1.0e+40, to: 1.0e+44 }
    stages.0.expansion.start: { from: 1 d, to: 40 d }
    stages.0.expansion.speed: { from: 0.005, to: 0.1 }
    stream.interval: { from: 1 h, to: 20 d }
    stream.profile.flicker.rms: { from: 0.1, to: 2 }
    stream.profile.flicker.timescale: { from: 5 d, to: 300 d }

# Your own data would be a line each, such as { file: ovro.csv, at: 15 GHz }.
observations:
  - name: GeV
    data:
      kind: lightCurve
      measure: photonFlux
      from: 100 MeV
      to: 300 GeV
      points:
        - { time: 60010, timeMin: 60005, timeMax: 60015, flux: 1.037e-6, errorLow: 1.4e-7 }
        - { time: 60020, timeMin: 60015, timeMax: 60025, flux: 1.621e-6, errorLow: 2.1e-7 }
        - { time: 60030, timeMin: 60025, timeMax: 60035, flux: 1.433e-6, errorLow: 2.0e-7 }
        - { time: 60040, timeMin: 60035, timeMax: 60045, flux: 9.816e-7, errorLow: 1.1e-7 }
        - { time: 60050, timeMin: 60045, timeMax: 60055, flux: 5.735e-7, errorLow: 7.6e-8 }
        - { time: 60060, timeMin: 60055, timeMax: 60065, flux: 7.660e-7, errorLow: 9.7e-8 }
        - { time: 60070, timeMin: 60065, timeMax: 60075, flux: 6.899e-7, errorLow: 9.3e-8 }
        - { time: 60080, timeMin: 60075, timeMax: 60085, flux: 9.492e-7, errorLow: 1.2e-7 }
        - { time: 60090, timeMin: 60085, timeMax: 60095, flux: 1.388e-6, errorLow: 1.8e-7 }
        - { time: 60100, timeMin: 60095, timeMax: 60105, flux: 5.179e-7, errorLow: 7.5e-8 }
        - { time: 60110, timeMin: 60105, timeMax: 60115, flux: 2.139e-7, errorLow: 2.4e-8 }
        - { time: 60120, timeMin: 60115, timeMax: 60125, flux: 1.835e-7, errorLow: 2.6e-8 }
        - { time: 60130, timeMin: 60125, timeMax: 60135, flux: 2.502e-7, errorLow: 3.3e-8 }
        - { time: 60140, timeMin: 60135, timeMax: 60145, flux: 3.178e-7, errorLow: 4.2e-8 }
        - { time: 60150, timeMin: 60145, timeMax: 60155, flux: 3.948e-7, errorLow: 4.3e-8 }
        - { time: 60160, timeMin: 60155, timeMax: 60165, flux: 1.958e-7, errorLow: 2.8e-8 }
        - { time: 60170, timeMin: 60165, timeMax: 60175, flux: 6.376e-7, errorLow: 7.7e-8 }
        - { time: 60180, timeMin: 60175, timeMax: 60185, flux: 4.944e-7, errorLow: 6.0e-8 }
        - { time: 60190, timeMin: 60185, timeMax: 60195, flux: 4.593e-7, errorLow: 4.6e-8 }
        - { time: 60200, timeMin: 60195, timeMax: 60205, flux: 1.707e-7, errorLow: 2.3e-8 }
        - { time: 60210, timeMin: 60205, timeMax: 60215, flux: 1.618e-7, errorLow: 2.2e-8 }
        - { time: 60220, timeMin: 60215, timeMax: 60225, flux: 5.857e-7, errorLow: 8.3e-8 }
        - { time: 60230, timeMin: 60225, timeMax: 60235, flux: 1.153e-6, errorLow: 1.3e-7 }
        - { time: 60240, timeMin: 60235, timeMax: 60245, flux: 5.425e-7, errorLow: 7.3e-8 }
        - { time: 60250, timeMin: 60245, timeMax: 60255, flux: 2.334e-7, errorLow: 3.4e-8 }
        - { time: 60260, timeMin: 60255, timeMax: 60265, flux: 2.980e-7, errorLow: 4.2e-8 }
        - { time: 60270, timeMin: 60265, timeMax: 60275, flux: 2.563e-7, errorLow: 3.4e-8 }
        - { time: 60280, timeMin: 60275, timeMax: 60285, flux: 6.232e-7, errorLow: 8.0e-8 }
        - { time: 60290, timeMin: 60285, timeMax: 60295, flux: 5.798e-7, errorLow: 7.0e-8 }
        - { time: 60300, timeMin: 60295, timeMax: 60305, flux: 6.141e-7, errorLow: 7.8e-8 }
        - { time: 60310, timeMin: 60305, timeMax: 60315, flux: 7.854e-7, errorLow: 9.1e-8 }
        - { time: 60320, timeMin: 60315, timeMax: 60325, flux: 6.740e-7, errorLow: 8.0e-8 }
        - { time: 60330, timeMin: 60325, timeMax: 60335, flux: 7.215e-7, errorLow: 8.2e-8 }
        - { time: 60340, timeMin: 60335, timeMax: 60345, flux: 8.376e-7, errorLow: 1.1e-7 }
        - { time: 60350, timeMin: 60345, timeMax: 60355, flux: 1.054e-6, errorLow: 1.4e-7 }
        - { time: 60360, timeMin: 60355, timeMax: 60365, flux: 1.565e-6, errorLow: 1.5e-7 }
        - { time: 60370, timeMin: 60365, timeMax: 60375, flux: 1.511e-6, errorLow: 1.5e-7 }
        - { time: 60380, timeMin: 60375, timeMax: 60385, flux: 1.509e-6, errorLow: 1.9e-7 }
        - { time: 60390, timeMin: 60385, timeMax: 60395, flux: 2.656e-6, errorLow: 2.8e-7 }
        - { time: 60400, timeMin: 60395, timeMax: 60405, flux: 1.756e-6, errorLow: 2.1e-7 }
        - { time: 60410, timeMin: 60405, timeMax: 60415, flux: 1.773e-6, errorLow: 2.0e-7 }
        - { time: 60420, timeMin: 60415, timeMax: 60425, flux: 2.503e-6, errorLow: 2.8e-7 }
        - { time: 60430, timeMin: 60425, timeMax: 60435, flux: 1.574e-6, errorLow: 1.7e-7 }
        - { time: 60440, timeMin: 60435, timeMax: 60445, flux: 8.840e-7, errorLow: 9.7e-8 }
        - { time: 60450, timeMin: 60445, timeMax: 60455, flux: 1.066e-6, errorLow: 1.2e-7 }
        - { time: 60460, timeMin: 60455, timeMax: 60465, flux: 5.813e-7, errorLow: 5.6e-8 }
        - { time: 60470, timeMin: 60465, timeMax: 60475, flux: 4.719e-7, errorLow: 5.7e-8 }
        - { time: 60480, timeMin: 60475, timeMax: 60485, flux: 3.848e-7, errorLow: 4.0e-8 }
        - { time: 60490, timeMin: 60485, timeMax: 60495, flux: 1.432e-7, errorLow: 1.7e-8 }
        - { time: 60500, timeMin: 60495, timeMax: 60505, flux: 1.776e-7, errorLow: 1.8e-8 }
        - { time: 60510, timeMin: 60505, timeMax: 60515, flux: 1.259e-7, errorLow: 1.8e-8 }
        - { time: 60520, timeMin: 60515, timeMax: 60525, flux: 2.545e-7, errorLow: 3.2e-8 }
        - { time: 60530, timeMin: 60525, timeMax: 60535, flux: 3.501e-7, errorLow: 4.2e-8 }
        - { time: 60540, timeMin: 60535, timeMax: 60545, flux: 9.607e-7, errorLow: 1.1e-7 }
        - { time: 60550, timeMin: 60545, timeMax: 60555, flux: 1.029e-6, errorLow: 1.5e-7 }
        - { time: 60560, timeMin: 60555, timeMax: 60565, flux: 9.151e-7, errorLow: 1.3e-7 }
        - { time: 60570, timeMin: 60565, timeMax: 60575, flux: 7.756e-7, errorLow: 1.2e-7 }
        - { time: 60580, timeMin: 60575, timeMax: 60585, flux: 6.157e-7, errorLow: 9.1e-8 }
        - { time: 60590, timeMin: 60585, timeMax: 60595, flux: 3.053e-7, errorLow: 4.8e-8 }
        - { time: 60600, timeMin: 60595, timeMax: 60605, flux: 2.931e-7, errorLow: 4.1e-8 }
        - { time: 60610, timeMin: 60605, timeMax: 60615, flux: 4.877e-7, errorLow: 6.5e-8 }
        - { time: 60620, timeMin: 60615, timeMax: 60625, flux: 2.904e-7, errorLow: 3.4e-8 }
        - { time: 60630, timeMin: 60625, timeMax: 60635, flux: 1.639e-7, errorLow: 2.1e-8 }
        - { time: 60640, timeMin: 60635, timeMax: 60645, flux: 1.765e-7, errorLow: 2.4e-8 }
        - { time: 60650, timeMin: 60645, timeMax: 60655, flux: 2.476e-7, errorLow: 3.4e-8 }
        - { time: 60660, timeMin: 60655, timeMax: 60665, flux: 2.925e-7, errorLow: 3.7e-8 }
        - { time: 60670, timeMin: 60665, timeMax: 60675, flux: 2.332e-7, errorLow: 2.5e-8 }
        - { time: 60680, timeMin: 60675, timeMax: 60685, flux: 2.740e-7, errorLow: 3.0e-8 }
        - { time: 60690, timeMin: 60685, timeMax: 60695, flux: 5.057e-7, errorLow: 6.4e-8 }
        - { time: 60700, timeMin: 60695, timeMax: 60705, flux: 4.433e-7, errorLow: 4.7e-8 }
        - { time: 60710, timeMin: 60705, timeMax: 60715, flux: 3.819e-7, errorLow: 4.5e-8 }
        - { time: 60720, timeMin: 60715, timeMax: 60725, flux: 2.812e-7, errorLow: 3.7e-8 }
  - name: optical
    data:
      kind: lightCurve
      measure: jansky
      at: 4.68e+14
      points:
        - { time: 60011.4, flux: 4.745e-2, errorLow: 1.9e-3 }
        - { time: 60030.3, flux: 6.626e-2, errorLow: 2.8e-3 }
        - { time: 60058.1, flux: 2.919e-2, errorLow: 1.3e-3 }
        - { time: 60097.5, flux: 3.115e-2, errorLow: 1.3e-3 }
        - { time: 60104.6, flux: 1.299e-2, errorLow: 5.4e-4 }
        - { time: 60129.2, flux: 1.061e-2, errorLow: 4.2e-4 }
        - { time: 60159.1, flux: 7.386e-3, errorLow: 3.2e-4 }
        - { time: 60181.6, flux: 1.609e-2, errorLow: 7.0e-4 }
        - { time: 60202.6, flux: 6.261e-3, errorLow: 2.5e-4 }
        - { time: 60365.3, flux: 5.130e-2, errorLow: 2.0e-3 }
        - { time: 60412, flux: 6.496e-2, errorLow: 2.7e-3 }
        - { time: 60429.6, flux: 5.752e-2, errorLow: 2.4e-3 }
        - { time: 60458.1, flux: 2.048e-2, errorLow: 8.1e-4 }
        - { time: 60483.7, flux: 1.010e-2, errorLow: 3.9e-4 }
        - { time: 60485.7, flux: 7.739e-3, errorLow: 3.1e-4 }
        - { time: 60512.1, flux: 6.197e-3, errorLow: 2.3e-4 }
        - { time: 60544.9, flux: 5.013e-2, errorLow: 1.9e-3 }
        - { time: 60564.6, flux: 4.311e-2, errorLow: 1.7e-3 }
        - { time: 60597.1, flux: 1.427e-2, errorLow: 5.2e-4 }
  - name: millimetre
    data:
      kind: lightCurve
      measure: jansky
      at: 37 GHz
      points:
        - { time: 60012.3, flux: 4.267e+0, errorLow: 1.7e-1 }
        - { time: 60026.7, flux: 6.014e+0, errorLow: 2.5e-1 }
        - { time: 60045.1, flux: 7.644e+0, errorLow: 3.0e-1 }
        - { time: 60071.2, flux: 4.749e+0, errorLow: 2.0e-1 }
        - { time: 60095.4, flux: 5.421e+0, errorLow: 2.2e-1 }
        - { time: 60108.5, flux: 4.957e+0, errorLow: 2.0e-1 }
        - { time: 60133.9, flux: 1.997e+0, errorLow: 8.9e-2 }
        - { time: 60162.3, flux: 1.608e+0, errorLow: 6.6e-2 }
        - { time: 60177.6, flux: 2.423e+0, errorLow: 9.2e-2 }
        - { time: 60205, flux: 2.340e+0, errorLow: 9.4e-2 }
        - { time: 60208.4, flux: 1.987e+0, errorLow: 8.8e-2 }
        - { time: 60237.6, flux: 3.208e+0, errorLow: 1.2e-1 }
        - { time: 60261.2, flux: 3.609e+0, errorLow: 1.5e-1 }
        - { time: 60275.4, flux: 2.336e+0, errorLow: 9.0e-2 }
        - { time: 60303.3, flux: 2.677e+0, errorLow: 1.2e-1 }
        - { time: 60311.9, flux: 3.590e+0, errorLow: 1.4e-1 }
        - { time: 60337.1, flux: 3.708e+0, errorLow: 1.6e-1 }
        - { time: 60357.2, flux: 4.876e+0, errorLow: 2.0e-1 }
        - { time: 60368.1, flux: 5.674e+0, errorLow: 2.3e-1 }
        - { time: 60400.7, flux: 9.189e+0, errorLow: 3.7e-1 }
        - { time: 60410, flux: 9.633e+0, errorLow: 3.9e-1 }
        - { time: 60427, flux: 1.123e+1, errorLow: 4.4e-1 }
        - { time: 60447.5, flux: 9.318e+0, errorLow: 3.5e-1 }
        - { time: 60483, flux: 3.540e+0, errorLow: 1.4e-1 }
        - { time: 60487.7, flux: 2.716e+0, errorLow: 1.1e-1 }
        - { time: 60518.1, flux: 1.079e+0, errorLow: 4.2e-2 }
        - { time: 60539.6, flux: 1.771e+0, errorLow: 6.8e-2 }
        - { time: 60546.3, flux: 2.674e+0, errorLow: 1.0e-1 }
        - { time: 60578.1, flux: 5.936e+0, errorLow: 2.4e-1 }
        - { time: 60594.7, flux: 4.843e+0, errorLow: 1.9e-1 }
        - { time: 60608.8, flux: 3.478e+0, errorLow: 1.3e-1 }
        - { time: 60625.3, flux: 2.390e+0, errorLow: 8.8e-2 }
        - { time: 60658.8, flux: 1.394e+0, errorLow: 5.4e-2 }
        - { time: 60676.8, flux: 1.282e+0, errorLow: 5.5e-2 }
        - { time: 60693.2, flux: 1.793e+0, errorLow: 7.2e-2 }
        - { time: 60708.1, flux: 1.945e+0, errorLow: 7.8e-2 }
  - name: centimetre
    data:
      kind: lightCurve
      measure: jansky
      at: 15 GHz
      points:
        - { time: 60007.8, flux: 1.221e+0, errorLow: 3.8e-2 }
        - { time: 60021, flux: 1.459e+0, errorLow: 4.6e-2 }
        - { time: 60049.7, flux: 2.057e+0, errorLow: 6.1e-2 }
        - { time: 60060.5, flux: 2.329e+0, errorLow: 6.6e-2 }
        - { time: 60070.9, flux: 2.298e+0, errorLow: 6.6e-2 }
        - { time: 60080.8, flux: 2.006e+0, errorLow: 5.8e-2 }
        - { time: 60102.2, flux: 1.573e+0, errorLow: 4.9e-2 }
        - { time: 60120.5, flux: 1.554e+0, errorLow: 4.4e-2 }
        - { time: 60135.1, flux: 1.353e+0, errorLow: 4.0e-2 }
        - { time: 60153, flux: 6.877e-1, errorLow: 2.2e-2 }
        - { time: 60162.6, flux: 5.415e-1, errorLow: 1.6e-2 }
        - { time: 60172.8, flux: 5.969e-1, errorLow: 1.8e-2 }
        - { time: 60190.2, flux: 7.369e-1, errorLow: 2.2e-2 }
        - { time: 60210.8, flux: 6.567e-1, errorLow: 2.1e-2 }
        - { time: 60225.9, flux: 7.931e-1, errorLow: 2.5e-2 }
        - { time: 60230.1, flux: 8.193e-1, errorLow: 2.6e-2 }
        - { time: 60254.7, flux: 9.074e-1, errorLow: 2.7e-2 }
        - { time: 60274.7, flux: 1.077e+0, errorLow: 3.3e-2 }
        - { time: 60282.2, flux: 1.020e+0, errorLow: 3.2e-2 }
        - { time: 60295.3, flux: 8.567e-1, errorLow: 2.6e-2 }
        - { time: 60307.9, flux: 8.767e-1, errorLow: 2.6e-2 }
        - { time: 60333.9, flux: 1.154e+0, errorLow: 3.6e-2 }
        - { time: 60349.3, flux: 1.296e+0, errorLow: 4.1e-2 }
        - { time: 60357.6, flux: 1.455e+0, errorLow: 4.5e-2 }
        - { time: 60368.1, flux: 1.613e+0, errorLow: 4.9e-2 }
        - { time: 60390.5, flux: 2.302e+0, errorLow: 6.9e-2 }
        - { time: 60402.8, flux: 2.651e+0, errorLow: 8.0e-2 }
        - { time: 60413.8, flux: 2.950e+0, errorLow: 8.7e-2 }
        - { time: 60435.4, flux: 3.424e+0, errorLow: 1.0e-1 }
        - { time: 60453.7, flux: 2.842e+0, errorLow: 8.9e-2 }
        - { time: 60459.2, flux: 2.873e+0, errorLow: 8.4e-2 }
        - { time: 60476.8, flux: 2.144e+0, errorLow: 6.0e-2 }
        - { time: 60489.5, flux: 1.338e+0, errorLow: 4.0e-2 }
        - { time: 60508.3, flux: 7.845e-1, errorLow: 2.3e-2 }
        - { time: 60524.5, flux: 4.873e-1, errorLow: 1.5e-2 }
        - { time: 60533.2, flux: 4.235e-1, errorLow: 1.3e-2 }
        - { time: 60551.7, flux: 7.122e-1, errorLow: 2.2e-2 }
        - { time: 60564.1, flux: 1.030e+0, errorLow: 3.2e-2 }
        - { time: 60589.4, flux: 1.737e+0, errorLow: 5.1e-2 }
        - { time: 60603.1, flux: 1.583e+0, errorLow: 4.8e-2 }
        - { time: 60617.4, flux: 1.276e+0, errorLow: 3.9e-2 }
        - { time: 60632.2, flux: 8.923e-1, errorLow: 2.6e-2 }
        - { time: 60643.2, flux: 7.015e-1, errorLow: 2.0e-2 }
        - { time: 60661.9, flux: 5.506e-1, errorLow: 1.7e-2 }
        - { time: 60665, flux: 5.337e-1, errorLow: 1.6e-2 }
        - { time: 60680.2, flux: 4.437e-1, errorLow: 1.3e-2 }
        - { time: 60698.8, flux: 5.613e-1, errorLow: 1.7e-2 }
        - { time: 60717, flux: 5.711e-1, errorLow: 1.8e-2 }
