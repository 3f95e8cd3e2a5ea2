/**
 * New vectors. A buffer costs as much to make as a pass over a few thousand numbers, which at 390
 * bins is a third of a solve, so short vectors are cut from a shared one. No part is given out twice.
 */
const SLAB_BYTES = 65_536;

let slab = new ArrayBuffer(0), used = 0;

export function zeros(length: number): Float64Array {
  const bytes = 8 * length;
  if (bytes > SLAB_BYTES / 4) return new Float64Array(length);
  if (used + bytes > slab.byteLength) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
  used += bytes;
  return new Float64Array(slab, used - bytes, length);
}

export function copy(x: Float64Array): Float64Array {
  const out = zeros(x.length);
  out.set(x);
  return out;
}
