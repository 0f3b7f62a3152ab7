// Fixes as dots on tiles. A tile is drawn once, so panning costs the same for any number of fixes.

import * as L from "leaflet";

export interface Dots {
  colour: string;
  /** Pixels at zoom 0, as x, y, x, y and so on. */
  pixels: Float64Array;
}

const SIDE = 256;
const RADIUS = 1.5;

export class FixesLayer extends L.GridLayer {
  private shown: Dots[] = [];

  show(dots: Dots[]): void {
    this.shown = dots;
    this.redraw();
  }

  protected override createTile(tile: L.Coords): HTMLElement {
    const canvas = document.createElement("canvas");
    canvas.width = canvas.height = Math.round(SIDE * devicePixelRatio);
    const pen = canvas.getContext("2d");
    if (!pen) return canvas;
    pen.scale(canvas.width / SIDE, canvas.width / SIDE);
    pen.globalAlpha = 0.6;
    const scale = 2 ** tile.z;
    // Many fixes fall on one pixel, which is painted once for each animal.
    const painter = new Int32Array(SIDE * SIDE).fill(-1);
    this.shown.forEach(({ colour, pixels }, animal) => {
      pen.fillStyle = colour;
      for (let index = 0; index < pixels.length; index += 2) {
        const x = pixels[index]! * scale - tile.x * SIDE;
        const y = pixels[index + 1]! * scale - tile.y * SIDE;
        if (x < -RADIUS || y < -RADIUS || x > SIDE + RADIUS || y > SIDE + RADIUS) continue;
        if (x >= 0 && y >= 0 && x < SIDE && y < SIDE) {
          const pixel = Math.floor(y) * SIDE + Math.floor(x);
          if (painter[pixel] === animal) continue;
          painter[pixel] = animal;
        }
        pen.fillRect(x - RADIUS, y - RADIUS, 2 * RADIUS, 2 * RADIUS);
      }
    });
    return canvas;
  }
}
