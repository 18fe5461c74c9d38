// The rigid motion that brings one set of points nearest to another, by the quaternions of Horn 1987.
// Points are x, y, z in a row in one array.

export interface Pose {
  /** Row by row. It never reflects. */
  rotation: number[];
  shift: number[];
}

const MOST_SWEEPS = 30;

export function rotationOf([w, x, y, z]: readonly number[]): number[] {
  const s = 2 / (w * w + x * x + y * y + z * z);
  // prettier-ignore
  return [
    1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y),
    s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x),
    s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y),
  ];
}

export function moved({ rotation: r, shift }: Pose, points: Float64Array): Float64Array {
  const result = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const row = 3 * axis;
      result[at + axis] =
        r[row] * points[at] +
        r[row + 1] * points[at + 1] +
        r[row + 2] * points[at + 2] +
        shift[axis];
    }
  }
  return result;
}

/**
 * The eigenvector with the largest eigenvalue of a symmetric 4 × 4 matrix, by Jacobi's rotations.
 * It overwrites the matrix.
 */
function leadingEigenvector(matrix: number[]): number[] {
  const vectors = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
  const mix = (
    values: number[],
    a: number,
    b: number,
    stride: number,
    cosine: number,
    sine: number,
  ): void => {
    for (let k = 0; k < 4; k++, a += stride, b += stride) {
      const first = values[a];
      values[a] = cosine * first - sine * values[b];
      values[b] = sine * first + cosine * values[b];
    }
  };
  const negligible = 1e-12 * matrix.reduce((sum, value) => sum + Math.abs(value), 0);
  for (let sweep = 0, isDiagonal = false; sweep < MOST_SWEEPS && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let p = 0; p < 3; p++) {
      for (let q = p + 1; q < 4; q++) {
        if (Math.abs(matrix[4 * p + q]) <= negligible) continue;
        isDiagonal = false;
        const ratio = (matrix[5 * q] - matrix[5 * p]) / (2 * matrix[4 * p + q]);
        const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
        const cosine = 1 / Math.sqrt(tangent * tangent + 1);
        mix(matrix, p, q, 4, cosine, tangent * cosine);
        mix(matrix, 4 * p, 4 * q, 1, cosine, tangent * cosine);
        mix(vectors, p, q, 4, cosine, tangent * cosine);
      }
    }
  }
  const leading = [1, 2, 3].reduce((best, k) => (matrix[5 * k] > matrix[5 * best] ? k : best), 0);
  return [0, 4, 8, 12].map((row) => vectors[row + leading]);
}

/**
 * The pose that brings `from` nearest to `onto`, and the `rmsd` that remains. Only the points in
 * `indices` count.
 */
export function superpose(
  from: Float64Array,
  onto: Float64Array,
  indices: readonly number[],
): Pose & { rmsd: number } {
  const centreOf = (points: Float64Array): number[] =>
    [0, 1, 2].map(
      (axis) => indices.reduce((sum, index) => sum + points[3 * index + axis], 0) / indices.length,
    );
  const [fromCentre, ontoCentre] = [centreOf(from), centreOf(onto)];
  const products = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  let squares = 0;
  for (const index of indices) {
    for (let a = 0; a < 3; a++) {
      const [own, other] = [
        from[3 * index + a] - fromCentre[a],
        onto[3 * index + a] - ontoCentre[a],
      ];
      squares += own * own + other * other;
      for (let b = 0; b < 3; b++) {
        products[3 * a + b] += own * (onto[3 * index + b] - ontoCentre[b]);
      }
    }
  }
  const [xx, xy, xz, yx, yy, yz, zx, zy, zz] = products;
  // prettier-ignore
  const rotation = rotationOf(leadingEigenvector([
    xx + yy + zz, yz - zy, zx - xz, xy - yx,
    yz - zy, xx - yy - zz, xy + yx, zx + xz,
    zx - xz, xy + yx, yy - xx - zz, yz + zy,
    xy - yx, zx + xz, yz + zy, zz - xx - yy,
  ]));
  const turnedCentre = moved({ rotation, shift: [0, 0, 0] }, Float64Array.from(fromCentre));
  const overlap = rotation.reduce(
    (sum, value, cell) => sum + value * products[3 * (cell % 3) + Math.floor(cell / 3)],
    0,
  );
  return {
    rotation,
    shift: ontoCentre.map((value, axis) => value - turnedCentre[axis]),
    rmsd: Math.sqrt(Math.max(0, squares - 2 * overlap) / indices.length),
  };
}
