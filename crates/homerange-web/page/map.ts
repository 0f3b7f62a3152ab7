// The map of the fixes and the ranges.

import * as L from "leaflet";

import backgrounds from "./backgrounds.json";
import { element } from "./dom";
import { type Dots, FixesLayer } from "./fixes-layer";
import type { HomeRange, Positions, Reading } from "./protocol";

/** Okabe and Ito's colours for the colour-blind, without the yellow that is faint on white. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/** When the colours run out, the outlines of the next animals are dashed, and then dotted. */
const DASHES = ["", "8 6", "1 6"];
/** More names would hide the map. Each then shows when its range is pointed at. */
const MOST_NAMES = 20;
/** A planar map has a metre to a pixel at zoom 0, and the Earth's has 157 km. */
const ZOOMS = { planar: { minZoom: -16, maxZoom: 6 }, earth: { minZoom: 0, maxZoom: 23 } };

export interface Style {
  colour: string;
  dashes: string;
}

export function styleOf(index: number): Style {
  const round = Math.floor(index / COLOURS.length);
  return { colour: COLOURS[index % COLOURS.length]!, dashes: DASHES[round % DASHES.length]! };
}

interface Animal extends Dots, Style {
  bounds: L.LatLngBounds;
  middle: L.LatLng;
}

export class RangeMap {
  private readonly map: L.Map;
  private readonly zooms: L.MapOptions;
  /** Longitudes are kept within 180° of this one, so that the date line does not split a study. */
  private readonly longitude?: number;
  private readonly animals = new Map<string, Animal>();
  private readonly fixes: FixesLayer;
  private readonly shapes = L.featureGroup();
  private background?: L.TileLayer;

  constructor(container: HTMLElement, reading: Reading) {
    const crs = reading.isPlanar ? L.CRS.Simple : L.CRS.EPSG3857;
    this.zooms = reading.isPlanar ? ZOOMS.planar : ZOOMS.earth;
    this.longitude = reading.isPlanar ? undefined : reading.tracks[0]?.fixes[0];
    this.map = L.map(container, { crs, ...this.zooms, zoomSnap: 0.25, fadeAnimation: false });
    this.map.attributionControl.setPrefix(false);
    L.control.scale({ imperial: false, maxWidth: 140 }).addTo(this.map);
    reading.tracks.forEach(({ label, fixes }, index) => {
      const places = this.places(fixes);
      if (!places.length) return;
      const pixels = new Float64Array(2 * places.length);
      places.forEach((place, fix) => {
        const { x, y } = crs.latLngToPoint(place, 0);
        pixels[2 * fix] = x;
        pixels[2 * fix + 1] = y;
      });
      const bounds = L.latLngBounds(places);
      const mean = (of: "lat" | "lng"): number => places.reduce((sum, place) => sum + place[of], 0) / places.length;
      this.animals.set(label, { ...styleOf(index), pixels, bounds, middle: L.latLng(mean("lat"), mean("lng")) });
    });
    this.fit([...this.animals.keys()]);
    this.fixes = new FixesLayer({ ...this.zooms, zIndex: 2, noWrap: true }).addTo(this.map);
    this.shapes.addTo(this.map);
  }

  private places(positions: Positions): L.LatLng[] {
    return Array.from({ length: positions.length / 2 }, (_, index) => {
      const x = positions[2 * index]!;
      const turns = Math.round(((this.longitude ?? x) - x) / 360);
      return L.latLng(positions[2 * index + 1]!, x + 360 * turns);
    });
  }

  /** Shows these animals, each with its ranges. */
  show(shown: Map<string, HomeRange[]>, withFixes: boolean): void {
    this.shapes.clearLayers();
    const dots: Dots[] = [];
    for (const [label, ranges] of shown) {
      const animal = this.animals.get(label);
      if (!animal) continue;
      if (withFixes) dots.push(animal);
      // Leaflet would take a string for markup, so tooltips get elements.
      for (const { method, level, polygons } of ranges.toSorted((a, b) => b.level - a.level)) {
        const rings = polygons.map((patch) => patch.map((ring) => this.places(ring)));
        L.polygon(rings, { color: animal.colour, dashArray: animal.dashes, weight: 2.5, fillOpacity: 0.08 })
          .bindTooltip(element("span", {}, `${label}: ${method}, ${level}%`), { sticky: true })
          .addTo(this.shapes);
      }
      if (shown.size > MOST_NAMES || this.animals.size === 1) continue;
      L.tooltip({ permanent: true, direction: "center", className: "name" })
        .setLatLng(animal.middle)
        .setContent(element("span", {}, label))
        .addTo(this.shapes);
    }
    this.fixes.show(dots);
  }

  /** Zooms to the fixes of these animals, and to the ranges that are shown. */
  fit(labels: string[]): void {
    this.map.invalidateSize({ animate: false });
    const bounds = this.shapes.getBounds();
    for (const label of labels) {
      const animal = this.animals.get(label);
      if (animal) bounds.extend(animal.bounds);
    }
    if (bounds.isValid()) this.map.fitBounds(bounds, { padding: [20, 20], animate: false });
    else if (!this.animals.size) this.map.setView([0, 0], 0);
  }

  /** Any name but that of a background turns it off. */
  setBackground(name: string): void {
    this.background?.remove();
    const chosen = Object.entries(backgrounds).find(([own]) => own === name)?.[1];
    this.background = chosen && L.tileLayer(chosen.url, { ...this.zooms, ...chosen, zIndex: 1 }).addTo(this.map);
  }

  remove(): void {
    this.map.remove();
  }
}
