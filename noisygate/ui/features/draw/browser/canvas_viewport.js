// Pan and zoom. Only the user moves it: no edit does, beyond bringing a new node into sight.

import { el } from "../../../core/browser/dom.js";
import { COLUMN_STEP } from "./layout.js";

const MARGIN = 20;
// Enough of the next row shows to say that there is one.
const FOOT_MARGIN = 48;
// Keeps a drawing clear of the zoom buttons, as long as it stays readable.
const SIDE_MARGIN = 52;
const ZOOM_LIMITS = [0.02, 2.5];
const CLOSEST_FIT = 1.15;
// The smallest type on the canvas is 14px, and is then still 11px.
const READABLE_ZOOM = 0.8;

export class Viewport {
  /** Shows that there is more above or below, and can be dragged. */
  thumb = el("div", { class: "overlay thumb", hidden: true });
  #bounds = null;
  #size = [0, 0];

  constructor(frame, world, camera, onMove) {
    this.frame = frame;
    this.world = world;
    this.onMove = onMove;
    /** {x, y, zoom, fittedWidth}, kept by the caller so that it outlives a change of page. */
    this.camera = camera;
    this.thumb.addEventListener("pointerdown", (event) => this.thumb.setPointerCapture(event.pointerId));
    this.thumb.addEventListener("pointermove", (event) => {
      if (event.buttons) this.scroll(0, (event.movementY * this.#drawnHeight) / this.#size[1]);
    });
  }

  get isPlaced() {
    return this.camera.zoom !== undefined;
  }

  /** Whether the drawing cannot be read while its whole width is in view. */
  get isTooWide() {
    return Boolean(this.#bounds) && this.#readSize() && this.#widthZoom < READABLE_ZOOM;
  }

  /** @returns {[number, number]} The top and the bottom of what is in view. */
  get span() {
    const { y, zoom } = this.camera;
    return [-y / zoom, (this.#size[1] - y) / zoom];
  }

  /** Learn how far the drawing reaches, from its boxes: each {left, right, top, bottom}. */
  measure(boxes) {
    const edge = (side, pick) => boxes.reduce((reached, box) => pick(reached, box[side]), boxes[0][side]);
    this.#bounds = boxes.length
      ? {
          left: edge("left", Math.min),
          right: edge("right", Math.max),
          top: edge("top", Math.min),
          bottom: edge("bottom", Math.max),
        }
      : null;
    this.#drawThumb();
  }

  toWorld({ clientX, clientY }) {
    const { left, top } = this.frame.getBoundingClientRect();
    const { x, y, zoom } = this.camera;
    const { clientLeft, clientTop } = this.frame;
    return [(clientX - left - clientLeft - x) / zoom, (clientY - top - clientTop - y) / zoom];
  }

  set(changes) {
    const { x, y, zoom } = Object.assign(this.camera, { fittedWidth: null }, changes);
    this.world.style.transform = `translate(${x}px, ${y}px) scale(${zoom})`;
    this.#drawThumb();
    this.onMove();
  }

  /** After the frame appears or changes size: a drawing that was fitted stays so. */
  refresh() {
    if (!this.#readSize()) return;
    const { fittedWidth } = this.camera;
    if (!this.isPlaced || (fittedWidth && fittedWidth !== this.#size[0])) this.fit();
    else this.set({ fittedWidth });
  }

  pan(dx, dy) {
    if (dx || dy) this.set({ x: this.camera.x + dx, y: this.camera.y + dy });
  }

  /** Pan as a page scrolls: no further than there is something to see. Returns true if it moved. */
  scroll(dx, dy) {
    if (!this.#bounds) return false;
    const { before, after } = this.#overhang(this.#bounds, FOOT_MARGIN);
    const [x, y] = [dx, dy].map((wanted, axis) => Math.max(-before[axis], Math.min(wanted, after[axis])));
    this.pan(-x, -y);
    return Boolean(x || y);
  }

  /** Zoom, keeping still the point under `pointer`, or else the middle. */
  zoomBy(factor, pointer) {
    const { left, top, width, height } = this.frame.getBoundingClientRect();
    const [px, py] = pointer ? [pointer.clientX - left, pointer.clientY - top] : [width / 2, height / 2];
    const { x, y, zoom } = this.camera;
    const next = Math.min(ZOOM_LIMITS[1], Math.max(ZOOM_LIMITS[0], zoom * factor));
    this.set({ x: px - ((px - x) * next) / zoom, y: py - ((py - y) * next) / zoom, zoom: next });
  }

  /** Show the whole width and as much as can be read, from the top, or with `isWhole` all of it. */
  fit(isWhole = false) {
    if (!this.#readSize()) return;
    const [width, height] = this.#size;
    // An empty canvas leaves room for a column of skills and one of questions.
    if (!this.#bounds) return this.set({ x: Math.max((width - COLUMN_STEP) / 2 + 20, 130), y: 56, zoom: 1 });
    const { left, right, top, bottom } = this.#bounds;
    const across = (width - 2 * SIDE_MARGIN) / (right - left);
    const down = (height - 2 * MARGIN) / (bottom - top);
    const readable = Math.min(READABLE_ZOOM, this.#widthZoom);
    const zoom = Math.max(ZOOM_LIMITS[0], isWhole ? 0 : readable, Math.min(across, down, CLOSEST_FIT));
    const y = Math.max((height - (top + bottom) * zoom) / 2, MARGIN - top * zoom);
    this.set({ x: (width - (left + right) * zoom) / 2, y, zoom, fittedWidth: width });
  }

  /** Fit, or if that changes nothing show the whole. */
  toggleFit() {
    const before = JSON.stringify(this.camera);
    this.fit();
    if (JSON.stringify(this.camera) === before) this.fit(true);
  }

  shows(box) {
    const { before, after } = this.#overhang(box, 0, 0);
    return ![...before, ...after].some(Boolean);
  }

  /** Pan just far enough to show a box whole. */
  reveal(box) {
    if (!this.isPlaced || !this.#readSize()) return;
    const { before, after } = this.#overhang(box, FOOT_MARGIN);
    this.pan(before[0] - after[0], before[1] - after[1]);
  }

  /** Go to a point, close enough to read it. A drawing that is narrow enough stays whole from side to side. */
  centreOn([px, py]) {
    if (!this.#readSize()) return;
    const [zoom, [width, height]] = [Math.max(this.camera.zoom ?? 1, READABLE_ZOOM), this.#size];
    const { left, right } = this.#bounds;
    const middle = (right - left) * zoom < width ? (left + right) / 2 : px;
    this.set({ x: width / 2 - middle * zoom, y: height / 2 - py * zoom, zoom });
  }

  /** Kept, because reading it makes the browser lay the page out. Returns false while the frame is hidden. */
  #readSize() {
    if (this.frame.clientWidth) this.#size = [this.frame.clientWidth, this.frame.clientHeight];
    return this.frame.clientWidth > 0;
  }

  /** How many pixels of a box and its margins lie outside the frame, across and down. */
  #overhang({ left, right, top, bottom }, foot, margin = MARGIN) {
    const [{ x, y, zoom }, [width, height]] = [this.camera, this.#size];
    const outside = (...pixels) => pixels.map((each) => Math.max(0, Math.round(each)));
    return {
      before: outside(margin - x - left * zoom, margin - y - top * zoom),
      after: outside(x + right * zoom + margin - width, y + bottom * zoom + foot - height),
    };
  }

  get #widthZoom() {
    return (this.#size[0] - 2 * MARGIN) / (this.#bounds.right - this.#bounds.left);
  }

  get #drawnHeight() {
    return (this.#bounds.bottom - this.#bounds.top) * this.camera.zoom + MARGIN + FOOT_MARGIN;
  }

  #drawThumb() {
    const height = this.#size[1];
    this.thumb.hidden = !this.#bounds || !this.isPlaced || this.#drawnHeight < height + FOOT_MARGIN;
    if (this.thumb.hidden) return;
    const length = Math.max(24, (height * height) / this.#drawnHeight);
    const share = Math.min(1, this.#overhang(this.#bounds, 0).before[1] / (this.#drawnHeight - height));
    this.thumb.style.cssText = `top: ${share * (height - length)}px; height: ${length}px`;
  }
}
