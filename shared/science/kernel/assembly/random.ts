// SplitMix64 (Steele, Lea & Flood 2014), keyed so that a stream depends on nothing but its key.

const GOLDEN_GAMMA: u64 = 0x9e3779b97f4a7c15;
let state: u64 = 0;

// @inline
export function scramble(value: u64): u64 {
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

export function seedStream(seed: f64, member: f64, interval: f64): void {
  state = scramble(u64(seed) + GOLDEN_GAMMA);
  state = scramble(state + u64(member) + GOLDEN_GAMMA);
  state = scramble(state + u64(interval) + GOLDEN_GAMMA);
}

// @inline
export function randomBits(): u64 {
  state += GOLDEN_GAMMA;
  return scramble(state);
}

/** Scales the low 20 bits to [0, limit), so that one draw can serve three choices. */
// @inline
export function pick(bits: u64, limit: i32): i32 {
  return i32(((bits & 0xfffff) * u64(limit)) >> 20);
}

// @inline
export function randomBelow(limit: i32): i32 {
  return i32(((randomBits() >> 32) * u64(limit)) >> 32);
}

/** Uniform in [0, 1). */
// @inline
export function randomFraction(): f64 {
  return f64(i64(randomBits() >> 11)) * (1.0 / 9007199254740992.0);
}

/**
 * How far uphill the Metropolis rule lets a move go, in units of the temperature. It is −ln of a
 * uniform number, within 0.006.
 */
// @inline
export function randomAllowance(): f32 {
  const bits = reinterpret<i32>(f32(i32(randomBits() >> 40) + 1));
  const mantissa = f32(bits & 0x7fffff) * f32(1.0 / 0x800000);
  const log2 = f32((bits >> 23) - 127 - 24) + mantissa + f32(0.346) * mantissa * (1 - mantissa);
  return log2 * f32(-Math.LN2);
}
