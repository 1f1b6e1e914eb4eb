import { channelsOf, EVENT_LOOKS, inkOn, stateColours } from '@core/common/palette';
import { inkOf, type Ink } from '@core/common/picture';
import type { EventKind } from '@core/common/tones';
import type { Span } from '@core/inspect/recording/recording';
import {
  arrowOf,
  arrowPaths,
  arrowsOf,
  marksOf,
  pointOf,
  type Arrow,
  type Mark,
  type Point,
  type Scene,
} from '@core/inspect/timeline/marks';
import { stackingOrder, type Row } from '@core/inspect/timeline/rows';
import { blocksOf, Shader } from '@core/inspect/timeline/shading';
import { fontOf, widthOf } from './text-width';
import type { Spot } from './timeline';

export interface Frame {
  /** One for each run. */
  scenes: readonly Scene[];
  regions: readonly (Span | undefined)[];
  /** Those on show. */
  rows: readonly Row[];
  dark: boolean;
  chosen?: Spot & { span?: Span };
}

export interface Painted {
  marks: Mark[];
  /** Kinds of event whose arrows were too many to draw. */
  crowded: EventKind[];
}

const SIZE = 10;
const SHAPES = new Map(
  Object.entries(EVENT_LOOKS).map(([kind, { shape }]) => [kind, new Path2D(shape)]),
);
const SPRITE = 16;

function pixelOf(colour: string): number {
  return new Uint32Array(Uint8Array.of(...channelsOf(colour), 255).buffer)[0];
}

/** Draws the lanes. States are written as pixels, since a frame may have a change in every column. */
export class Painter {
  private readonly context: CanvasRenderingContext2D;
  private readonly buffer: HTMLCanvasElement = document.createElement('canvas');
  private image: ImageData = new ImageData(1, 1);
  private readonly sprites: Map<EventKind, HTMLCanvasElement> = new Map();
  private dark: boolean = false;
  private pixelRatio: number = 1;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.context = canvas.getContext('2d', { alpha: false })!;
  }

  paint(frame: Frame): Painted {
    const { context } = this;
    const { scenes, rows } = frame;
    const { axis, top, bottom } = scenes[0];
    if (this.dark !== frame.dark || this.pixelRatio !== devicePixelRatio) this.sprites.clear();
    this.dark = frame.dark;
    this.pixelRatio = devicePixelRatio;
    this.resize(Math.ceil(axis.width), Math.ceil(bottom - top));
    this.paintStates(frame);
    context.translate(0, -top);
    context.font = fontOf(SIZE);
    context.textBaseline = 'middle';
    for (const row of rows) this.paintBlocks(row, scenes[row.group.run]);
    this.paintRegions(frame);
    const found = scenes.map(arrowsOf);
    this.paintArrows(
      found.flatMap(({ arrows }) => arrows),
      1,
    );
    const marks = scenes.flatMap(marksOf);
    for (const mark of marks) this.paintMark(mark.kind, mark);
    if (frame.chosen) this.paintChoice(frame.chosen, scenes[frame.chosen.row.group.run]);
    return { marks, crowded: [...new Set(found.flatMap(({ crowded }) => crowded))] };
  }

  private get ink(): Ink {
    return inkOf(this.dark);
  }

  private colourOf(kind: EventKind): string {
    return EVENT_LOOKS[kind][this.dark ? 'dark' : 'light'];
  }

  private resize(width: number, height: number): void {
    const { canvas, buffer } = this;
    const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== across || canvas.height !== down)
      Object.assign(canvas, { width: across, height: down });
    if (this.image.width !== width || this.image.height !== height) {
      Object.assign(buffer, { width, height });
      this.image = new ImageData(width, height);
    }
    this.context.setTransform(across / width, 0, 0, down / height, 0, 0);
  }

  /** Each column of a row is a stack, in which a state is as tall as its share of the column's cycles. */
  private paintStates({ scenes, rows, dark }: Frame): void {
    const { width, height, data } = this.image;
    const pixels = new Uint32Array(data.buffer).fill(pixelOf(this.ink.paper));
    const shader = new Shader(scenes[0].axis);
    for (const row of rows) {
      if (row.kind === 'heading') continue;
      shader.shade(row, scenes[row.group.run].pieces);
      const { shares } = shader;
      const order = stackingOrder(row.group).filter((state) => row.group.occurring.includes(state));
      const colours = stateColours(row.group.states, dark).map(pixelOf);
      const room = row.height - 2;
      const foot = row.top - scenes[0].top + room;
      for (let column = 0; column < width; column++) {
        let sum = 0;
        let filled = 0;
        for (const state of order) {
          const share = shares[state * width + column];
          if (share === 0) continue;
          sum += share;
          const level = Math.min(room, Math.round(sum * room));
          const colour = colours[state];
          const last = Math.min(height - 1, foot - filled);
          for (let y = Math.max(0, foot - level + 1); y <= last; y++)
            pixels[y * width + column] = colour;
          filled = level;
        }
      }
    }
    const { context, buffer } = this;
    if (this.canvas.width === width) return context.putImageData(this.image, 0, 0);
    buffer.getContext('2d')!.putImageData(this.image, 0, 0);
    context.imageSmoothingEnabled = false;
    context.drawImage(buffer, 0, 0);
    context.imageSmoothingEnabled = true;
  }

  private paintBlocks(row: Row, { pieces, axis }: Scene): void {
    const { context } = this;
    const blocks = blocksOf(row, pieces, axis);
    context.fillStyle = `${this.ink.paper}70`;
    for (const { left } of blocks) context.fillRect(Math.round(left), row.top, 1, row.height);
    const inks = stateColours(row.group.states, this.dark).map(inkOn);
    for (const { left, right, state, labels } of blocks) {
      const label = labels.find((each) => widthOf(each, SIZE) < right - left - 5);
      if (!label) continue;
      context.fillStyle = inks[state];
      context.fillText(label, (left + right - widthOf(label, SIZE)) / 2, row.top + row.height / 2);
    }
  }

  private paintRegions({ scenes, regions, rows }: Frame): void {
    const { context } = this;
    context.fillStyle = this.dark ? '#7ba2ff' : '#2557d6';
    for (const { group, top, height } of rows.filter(({ kind }) => kind !== 'heading')) {
      const region = regions[group.run];
      for (const cycle of region ? [region.from, region.to] : []) {
        const x = Math.round(scenes[0].axis.x(cycle));
        if (x > 0 && x < this.image.width) context.fillRect(x - 1, top, 2, height);
      }
    }
  }

  private paintArrows(arrows: readonly Arrow[], width: number): void {
    const { context } = this;
    for (const arrow of arrows) {
      const paths = arrowPaths(arrow);
      const line = new Path2D(paths.line);
      if (width > 1) {
        Object.assign(context, { strokeStyle: this.ink.paper, lineWidth: width + 2 }).stroke(line);
      }
      context.strokeStyle = context.fillStyle = this.colourOf(arrow.event.kind);
      context.lineWidth = width;
      context.stroke(line);
      context.fill(new Path2D(paths.head));
    }
  }

  private paintMark(kind: EventKind, { x, y }: Point): void {
    const left = Math.round(x - SPRITE / 2);
    const top = Math.round(y - SPRITE / 2);
    this.context.drawImage(this.spriteOf(kind), left, top, SPRITE, SPRITE);
  }

  private spriteOf(kind: EventKind): HTMLCanvasElement {
    if (!this.sprites.has(kind)) {
      const size = Math.round(SPRITE * devicePixelRatio);
      const sprite = Object.assign(document.createElement('canvas'), { width: size, height: size });
      const context = sprite.getContext('2d')!;
      context.setTransform(size / SPRITE, 0, 0, size / SPRITE, size / 2, size / 2);
      Object.assign(context, { strokeStyle: this.ink.paper, lineWidth: 2, lineJoin: 'round' });
      context.fillStyle = this.colourOf(kind);
      context.stroke(SHAPES.get(kind)!);
      context.fill(SHAPES.get(kind)!);
      this.sprites.set(kind, sprite);
    }
    return this.sprites.get(kind)!;
  }

  private paintChoice({ row, found, span }: NonNullable<Frame['chosen']>, scene: Scene): void {
    const { context, ink } = this;
    if (found) {
      const { event } = found;
      const point = pointOf(scene, event);
      if (event.to) this.paintArrows([arrowOf(scene, event)], 2.2);
      Object.assign(context, { strokeStyle: ink.text, fillStyle: ink.paper, lineWidth: 1.5 });
      context.beginPath();
      context.arc(point.x, point.y, 9, 0, 2 * Math.PI);
      context.fill();
      context.stroke();
      this.paintMark(event.kind, point);
    } else if (span) {
      const [left, right] = [span.from, span.to].map((cycle) =>
        Math.round(Math.max(-4, Math.min(scene.axis.x(cycle), scene.axis.width + 4))),
      );
      Object.assign(context, { strokeStyle: ink.text, lineWidth: 2 });
      context.strokeRect(left, row.top + 1, Math.max(1, right - left), row.height - 2);
    }
  }
}
