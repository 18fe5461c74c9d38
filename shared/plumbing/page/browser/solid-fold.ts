// A fold in 3D, which the user can turn and zoom.

import type { Point } from '../../../science/lattices/lattice.js';
import { Camera } from '../figures/camera.js';
import { html } from './dom.js';
import { paintFold } from './paint-fold.js';
import type { Scene, Showing } from '../figures/scene.js';

const RADIANS_PER_PIXEL = 0.01;
const ZOOM_PER_PIXEL = 0.0015;
/** Spinning waits this many times as long as a frame took, which leaves the page free for input. */
const SPIN = { radiansPerMs: 0.0003, leastPauseMs: 50, pausePerFrame: 5 };
const KEY_TURNS: Partial<Record<string, [right: number, down: number]>> = {
  ArrowLeft: [-0.15, 0],
  ArrowRight: [0.15, 0],
  ArrowUp: [0, -0.15],
  ArrowDown: [0, 0.15],
};

/** In bonds, from the fold's centre: its own points, then one for each residue of the real structure. */
function centred({ points, lattice, real = [] }: Scene): Point[] {
  const centre = [0, 1, 2].map(
    (axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length,
  );
  return [...points, ...real.map((point) => point ?? points[0])].map((point) => {
    const [x, y, z] = point.map((value, axis) => (value - centre[axis]) / lattice.bondLength);
    return [x, y, z];
  });
}

export class SolidFold {
  readonly element = html('canvas', { tabindex: 0, role: 'img', 'aria-label': 'The fold in 3D' });
  /** Null where the browser allows no canvas. */
  private readonly context = this.element.getContext('2d');
  private readonly camera = new Camera();
  private shown?: { scene: Scene; showing: Showing; points: Point[]; radius: number };
  private isFrameDue = false;
  private frameMs = 0;

  /** A fold that spins stops once the user takes hold of it. */
  constructor(private spins: boolean) {
    const { element, camera } = this;
    let pointer = { x: 0, y: 0 };
    element.addEventListener('pointerdown', (event) => {
      element.setPointerCapture(event.pointerId);
      pointer = event;
    });
    element.addEventListener('pointermove', (event) => {
      if (!element.hasPointerCapture(event.pointerId)) return;
      this.turn(
        RADIANS_PER_PIXEL * (event.x - pointer.x),
        RADIANS_PER_PIXEL * (event.y - pointer.y),
      );
      pointer = event;
    });
    element.addEventListener('keydown', (event) => {
      const angles = KEY_TURNS[event.key];
      if (!angles) return;
      event.preventDefault();
      this.turn(...angles);
    });
    element.addEventListener('wheel', (event) => {
      event.preventDefault();
      camera.zoomBy(Math.exp(-ZOOM_PER_PIXEL * event.deltaY));
      this.paintSoon();
    });
    new ResizeObserver(() => this.paint()).observe(element);
    if (!matchMedia('(prefers-reduced-motion: reduce)').matches) this.spin(0);
  }

  get canDraw(): boolean {
    return this.context !== null;
  }

  draw(scene: Scene, showing: Showing): void {
    const points = centred(scene);
    const radius = 0.5 + Math.max(...points.map((point) => Math.hypot(...point)));
    this.shown = { scene, showing, points, radius };
    this.paint();
  }

  private turn(right: number, down: number): void {
    this.spins = false;
    this.camera.turn(right, down);
    this.paintSoon();
  }

  private spin(elapsedMs: number): void {
    if (!this.spins) return;
    this.camera.turn(SPIN.radiansPerMs * elapsedMs, 0);
    this.paintSoon();
    const pauseMs = Math.max(SPIN.leastPauseMs, SPIN.pausePerFrame * this.frameMs);
    setTimeout(() => this.spin(pauseMs), pauseMs);
  }

  /** However many events come, there is one picture a frame. */
  private paintSoon(): void {
    if (this.isFrameDue) return;
    this.isFrameDue = true;
    requestAnimationFrame(() => {
      this.isFrameDue = false;
      this.paint();
    });
  }

  private paint(): void {
    const { element, context, shown } = this;
    const { clientWidth: width, clientHeight: height } = element;
    if (!context || !shown || width === 0) return;
    const startedAt = performance.now();
    // Setting the size also clears the canvas.
    element.width = width * devicePixelRatio;
    element.height = height * devicePixelRatio;
    context.scale(devicePixelRatio, devicePixelRatio);
    const half = Math.min(width, height) / 2;
    const spots = this.camera.view(shown.points, shown.radius).map(({ x, y, depth, scale }) => ({
      x: width / 2 + half * x,
      y: height / 2 + half * y,
      depth,
      scale: half * scale,
    }));
    const { scene, showing } = shown;
    const realSpots = spots.splice(scene.points.length).map((spot, at) => scene.real?.[at] && spot);
    paintFold(context, scene, spots, realSpots, showing);
    // The browser turns the shapes into pixels only after this returns.
    setTimeout(() => (this.frameMs = performance.now() - startedAt));
  }
}
