import { geoPath } from 'd3-geo'
import { feature, mesh } from 'topojson-client'
import type { GeometryCollection, Topology } from 'topojson-specification'
import coarse from 'world-atlas/countries-110m.json?url'
import fine from 'world-atlas/countries-50m.json?url'
import { projection, type Bounds } from './plane.ts'

export interface Outline {
  path: Path2D
  bounds: Bounds
}

/** In pieces, so that what is out of view can be left out. */
export interface Land {
  masses: Outline[]
  borders: Outline[]
}

export type Detail = 'coarse' | 'fine'

type Atlas = Topology<Record<'land' | 'countries', GeometryCollection>>

export async function loadLand(detail: Detail): Promise<Land> {
  const response = await fetch({ coarse, fine }[detail])
  const atlas = (await response.json()) as Atlas
  const polygons = feature(atlas, atlas.objects.land).features.flatMap(({ geometry }) =>
    geometry.type === 'MultiPolygon' ? geometry.coordinates : [],
  )
  const lines = mesh(atlas, atlas.objects.countries, (a, b) => a !== b).coordinates
  return {
    masses: polygons.map((coordinates) => outlineOf({ type: 'Polygon', coordinates })),
    borders: lines.map((coordinates) => outlineOf({ type: 'LineString', coordinates })),
  }
}

function outlineOf(geometry: GeoJSON.Geometry): Outline {
  const path = new Path2D()
  // Of a canvas's methods it calls only those that a path has too.
  geoPath(projection, path as CanvasPath as CanvasRenderingContext2D)(geometry)
  return { path, bounds: geoPath(projection).bounds(geometry).flat() as Bounds }
}
