// A member's memory is what it keeps from one interval to the next. It is a series of sections,
// each little-endian so that any machine can read it:
//
//     | a float64 for each named number | uint32: length of the bytes | the bytes |

const NUMBER_BYTES = 8;
const LENGTH_BYTES = 4;

/** The list of names fixes the order in which the numbers are stored. */
export type NumbersNamed<Names extends readonly string[]> = Record<Names[number], number>;

/** What one method of a search remembers. */
export interface Section<Names extends readonly string[]> {
  numbers: NumbersNamed<Names>;
  bytes: Uint8Array;
}

/** The bytes that a memory may take without a beam: every method's numbers and per-residue data. */
export function plainMemoryLimit(residues: number): number {
  return 1024 + 24 * residues;
}

export const NO_BYTES = new Uint8Array(0);

/** The values in the order of their names, with 0 for any that are missing. */
export function numbersNamed<Names extends readonly string[]>(
  names: Names,
  values: readonly number[] = [],
): NumbersNamed<Names> {
  return Object.fromEntries(
    names.map((name, at) => [name, values[at] ?? 0]),
  ) as NumbersNamed<Names>;
}

export class MemoryWriter {
  private readonly sections: { values: number[]; bytes: Uint8Array }[] = [];

  add<Names extends readonly string[]>(
    names: Names,
    numbers: NumbersNamed<Names>,
    bytes: Uint8Array = NO_BYTES,
  ): this {
    this.sections.push({ values: names.map((name: Names[number]) => numbers[name]), bytes });
    return this;
  }

  /** Returns the memory. `rest` holds further sections, already encoded, to append. */
  finish(rest: Uint8Array = NO_BYTES): Uint8Array {
    const size = this.sections.reduce(
      (sum, { values, bytes }) => sum + values.length * NUMBER_BYTES + LENGTH_BYTES + bytes.length,
      rest.length,
    );
    const memory = new Uint8Array(size);
    const view = new DataView(memory.buffer);
    let at = 0;
    for (const { values, bytes } of this.sections) {
      values.forEach((value, slot) => view.setFloat64(at + slot * NUMBER_BYTES, value, true));
      at += values.length * NUMBER_BYTES;
      view.setUint32(at, bytes.length, true);
      memory.set(bytes, at + LENGTH_BYTES);
      at += LENGTH_BYTES + bytes.length;
    }
    memory.set(rest, at);
    return memory;
  }
}

/** Reads sections in the order in which they were added. */
export class MemoryReader {
  private at = 0;

  constructor(private readonly memory: Uint8Array) {}

  /** The sections that have not been read. */
  rest(): Uint8Array {
    return this.memory.subarray(this.at);
  }

  /**
   * Reads the next section. Returns undefined if it is missing or malformed; the method that owns
   * the section then starts afresh.
   */
  next<Names extends readonly string[]>(names: Names): Section<Names> | undefined {
    const { memory, at } = this;
    const start = at + names.length * NUMBER_BYTES + LENGTH_BYTES;
    if (start > memory.length) return undefined;
    const view = new DataView(memory.buffer, memory.byteOffset);
    this.at = start + view.getUint32(start - LENGTH_BYTES, true);
    const numbers: Record<string, number> = {};
    names.forEach(
      (name, slot) => (numbers[name] = view.getFloat64(at + slot * NUMBER_BYTES, true)),
    );
    if (this.at > memory.length || !Object.values(numbers).every(Number.isFinite)) return undefined;
    return { numbers: numbers as NumbersNamed<Names>, bytes: memory.subarray(start, this.at) };
  }
}
