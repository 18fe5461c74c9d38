// A member's memory: some numbers, then bytes. Little-endian, so that any machine can read it.

const NUMBER_BYTES = 8;

export function packMemory(numbers: readonly number[], tail?: Uint8Array): Uint8Array {
  const memory = new Uint8Array(numbers.length * NUMBER_BYTES + (tail?.length ?? 0));
  const view = new DataView(memory.buffer);
  numbers.forEach((value, slot) => view.setFloat64(slot * NUMBER_BYTES, value, true));
  if (tail) memory.set(tail, numbers.length * NUMBER_BYTES);
  return memory;
}

/** Undefined for a memory that is empty or not of this layout; the member then starts afresh. */
export function unpackMemory(
  memory: Uint8Array,
  count: number,
): { numbers: number[]; tail: Uint8Array } | undefined {
  if (memory.length < count * NUMBER_BYTES) return undefined;
  const view = new DataView(memory.buffer, memory.byteOffset);
  const numbers: number[] = [];
  for (let slot = 0; slot < count; slot++) numbers.push(view.getFloat64(slot * NUMBER_BYTES, true));
  if (!numbers.every(Number.isFinite)) return undefined;
  return { numbers, tail: memory.subarray(count * NUMBER_BYTES) };
}
