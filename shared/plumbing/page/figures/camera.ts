// Looks at points from outside, as the user turns and zooms them.

import type { Point } from '../../../science/lattices/lattice.js';

/** The eye is this many radii of the scene from its centre. */
const EYE_DISTANCE = 5;
const ZOOM = { least: 0.5, most: 12 };

/** Where a point appears, from the middle of the picture, whose nearest edge is at 1. */
export interface Spot {
  x: number;
  y: number;
  /** From −1 at the back to 1 at the front. */
  depth: number;
  /** What a unit of length at the point measures in the picture. */
  scale: number;
}

export class Camera {
  /** The picture's right, up and outward directions. */
  private axes: Point[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  private zoom = 1;

  constructor() {
    // No lattice plane is then seen edge on.
    this.turn(0.49, 0.35);
  }

  /** As if the front were pushed right and down by these angles. */
  turn(right: number, down: number): void {
    this.rotate(0, right);
    this.rotate(1, -down);
  }

  zoomBy(factor: number): void {
    this.zoom = Math.max(ZOOM.least, Math.min(this.zoom * factor, ZOOM.most));
  }

  /** `points` are centred, and lie within `radius`. */
  view(points: readonly Point[], radius: number): Spot[] {
    return points.map(([px, py, pz]) => {
      const [x, y, z] = this.axes.map(([ax, ay, az]) => ax * px + ay * py + az * pz);
      const depth = z / radius;
      const scale = (this.zoom * EYE_DISTANCE) / (EYE_DISTANCE - depth) / radius;
      return { x: x * scale, y: -y * scale, depth, scale };
    });
  }

  /** Turns the outward direction towards another of the picture's. */
  private rotate(axis: 0 | 1, angle: number): void {
    const mix = (a: Point, b: Point, sine: number): Point => {
      const [x, y, z] = a.map((value, at) => Math.cos(angle) * value + sine * b[at]);
      return [x, y, z];
    };
    const [across, outward] = [this.axes[axis], this.axes[2]];
    this.axes[axis] = mix(across, outward, Math.sin(angle));
    this.axes[2] = mix(outward, across, -Math.sin(angle));
  }
}
