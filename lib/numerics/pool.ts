/**
 * Zeroed typed arrays cut from large buffers, which is several times quicker than giving each its own. No memory is
 * ever used twice: a buffer goes when its last array does. Arrays handed to users never come from a pool.
 */
const BUFFER_BYTES = 1 << 17;

class Pool {
  #buffer = new ArrayBuffer(0);
  #used = 0;

  /** The offset of fresh bytes in `#buffer`. */
  #reserve(bytes: number): number {
    const size = (bytes + 7) & ~7;
    if (this.#used + size > this.#buffer.byteLength) {
      this.#buffer = new ArrayBuffer(Math.max(size, BUFFER_BYTES));
      this.#used = 0;
    }
    return (this.#used += size) - size;
  }

  doubles(length: number): Float64Array {
    const offset = this.#reserve(8 * length);
    return new Float64Array(this.#buffer, offset, length);
  }

  singles(length: number): Float32Array {
    const offset = this.#reserve(4 * length);
    return new Float32Array(this.#buffer, offset, length);
  }

  integers(length: number): Int32Array {
    const offset = this.#reserve(4 * length);
    return new Int32Array(this.#buffer, offset, length);
  }

  copy(values: ArrayLike<number>): Float64Array {
    const copy = this.doubles(values.length);
    copy.set(values);
    return copy;
  }
}

/** For arrays that die within a step or two, and for those that a result holds. Mixing them would pin the former. */
export const scratch: Pool = new Pool(), retained: Pool = new Pool();
