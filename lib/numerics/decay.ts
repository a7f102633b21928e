/** The integrals of tⁿ e^(−z t) from 0 to 1, for n = 0, 1, 2, at the z of the last call to `setDecay`. */
export const decay: Float64Array = new Float64Array(3);

/** Fills `decay`. It runs for every cell that every path crosses, so it allocates nothing. */
export function setDecay(z: number): void {
  if (z < 0.02) {
    decay[0] = 1 - z * (1 / 2 - z * (1 / 6 - z * (1 / 24 - z * (1 / 120))));
    decay[1] = 1 / 2 - z * (1 / 3 - z * (1 / 8 - z * (1 / 30 - z * (1 / 144))));
    decay[2] = 1 / 3 - z * (1 / 4 - z * (1 / 10 - z * (1 / 36 - z * (1 / 168))));
  } else {
    const left = Math.exp(-z);
    decay[0] = (1 - left) / z;
    decay[1] = (decay[0] - left) / z;
    decay[2] = (2 * decay[1] - left) / z;
  }
}
