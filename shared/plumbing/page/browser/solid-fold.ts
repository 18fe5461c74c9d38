// A fold in 3D, which the user can turn and zoom.

import { Camera } from '../figures/camera.js';
import { centred, type Shape, shapesOf } from '../figures/fold-shapes.js';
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

export class SolidFold {
  readonly element = html('canvas', { tabindex: 0, role: 'img', 'aria-label': 'The fold in 3D' });
  /** Null where the browser allows no canvas. */
  private readonly context = this.element.getContext('2d');
  readonly camera = new Camera();
  private shown?: { scene: Scene; showing: Showing; radius: number };
  private painted: { shapes: Shape[]; pixelsPerBond: number } = { shapes: [], pixelsPerBond: 1 };
  private hovered?: number;
  private isFrameDue = false;
  private frameMs = 0;

  /** A fold that spins stops once the user takes hold of it. */
  constructor(private spins: boolean) {
    const { element, camera } = this;
    let pointer = { x: 0, y: 0 };
    element.addEventListener('pointerdown', (event) => {
      element.setPointerCapture(event.pointerId);
      pointer = event;
      this.hover(this.residueAt(event));
    });
    element.addEventListener('pointerleave', (event) => {
      if (event.pointerType === 'mouse') this.hover(undefined);
    });
    element.addEventListener('pointermove', (event) => {
      if (!element.hasPointerCapture(event.pointerId)) return this.hover(this.residueAt(event));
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
    this.shown = { scene, showing, radius: centred(scene).radius };
    this.paint();
  }

  /** The nearest one under the pointer. */
  private residueAt({ offsetX, offsetY }: PointerEvent): number | undefined {
    const { shapes, pixelsPerBond } = this.painted;
    const x = (offsetX - this.element.clientWidth / 2) / pixelsPerBond;
    const y = (offsetY - this.element.clientHeight / 2) / pixelsPerBond;
    const balls = shapes.filter((shape) => shape.kind === 'ball');
    return balls.findLast((ball) => Math.hypot(ball.x - x, ball.y - y) <= ball.radius)?.residue;
  }

  private hover(residue: number | undefined): void {
    if (residue === this.hovered) return;
    this.hovered = residue;
    this.element.title = this.shown?.scene.names[residue ?? -1] ?? '';
    this.paintSoon();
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
    context.translate(width / 2, height / 2);
    const { scene, showing, radius } = shown;
    const shapes = shapesOf(scene, showing, this.camera);
    const pixelsPerBond = Math.min(width, height) / 2 / radius;
    const last = showing.residues - 1;
    const labels = new Map([
      [0, 'N'],
      [last, last === scene.names.length - 1 ? 'C' : scene.names[last]],
    ]);
    if (this.hovered !== undefined) labels.set(this.hovered, scene.names[this.hovered]);
    paintFold(context, shapes, pixelsPerBond, labels);
    this.painted = { shapes, pixelsPerBond };
    // The browser turns the shapes into pixels only after this returns.
    setTimeout(() => (this.frameMs = performance.now() - startedAt));
  }
}
