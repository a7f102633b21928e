/** The integrals of tⁿ e^(−z t) from 0 to 1, for n = 0, 1, 2, at the z of the last call to `setDecay`. */
export const decay: Float64Array = new Float64Array(3);

/** Up to here eight terms are good to 1e-11, and several times quicker than the exponential. */
const SERIES_REACH = 0.3;

/** Fills `decay`. It runs for every cell that every path crosses, so it allocates nothing. */
export function setDecay(z: number): void {
  if (z < SERIES_REACH) {
    // The remainders of e^(−z) after three, two and one of its terms, each over the next power of −z.
    const squared = z * z, low = 1 / 6 - z * (1 / 24) + squared * (1 / 120 - z * (1 / 720));
    const high = 1 / 5040 - z * (1 / 40320) + squared * (1 / 362880 - z * (1 / 3628800));
    const third = low + squared * squared * high, second = 1 / 2 - z * third, first = 1 - z * second;
    decay[0] = first;
    decay[1] = first - second;
    decay[2] = first - 2 * (second - third);
  } else {
    const left = Math.exp(-z);
    decay[0] = (1 - left) / z;
    decay[1] = (decay[0] - left) / z;
    decay[2] = (2 * decay[1] - left) / z;
  }
}
