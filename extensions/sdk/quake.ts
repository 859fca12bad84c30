import type { KeyType } from '../../machines/key-type.ts'
import type { Property, Report } from '../../machines/report.ts'
import type { GeneratorContext } from './context.ts'
import { depthProperty, magnitudeProperty } from './properties.ts'

/** An entry in an agency's list of quakes. What is not known is left out. */
export interface Quake {
  /** See `Hypocenter.catalog`. */
  catalog: string
  time?: string | undefined
  lat?: number | undefined
  lon?: number | undefined
  depthKm?: number | undefined
  magnitude?: number | undefined
  magnitudeType?: string | undefined
  /** The feed's name for the place. */
  place?: string | undefined
  /** What it was, if not an earthquake: a quarry blast, say. */
  kind?: string | undefined
  /** The agency has taken it off its list. */
  deleted?: boolean | undefined
}

/** The fields of a report that a quake does not settle, or that are to be otherwise. */
export type QuakeDetails = Pick<Report, 'authority'> & Partial<Report>

/**
 * The report on a quake: its title, place, time, hypocentre, geometry, magnitude and depth.
 * `details.properties` follow those two. A position of 0, 0 counts as none.
 */
export function quakeReport(
  context: GeneratorContext,
  quake: Quake,
  details: QuakeDetails,
): Report {
  const { catalog, time, lat, lon, depthKm, magnitude, place, kind, deleted } = quake
  const located = lat !== undefined && lon !== undefined && (lat !== 0 || lon !== 0)
  const size = magnitudeProperty(context, magnitude, { type: quake.magnitudeType })
  const properties: Property[] = located ? [size, depthProperty(context, depthKm)] : [size]

  const report: Report = {
    title: kind ? `${context.t('seismicEvent')} (${kind})` : context.t('earthquake'),
    authority: details.authority,
    hazard: kind ? 'seismic' : 'earthquake',
    location: located ? context.nameLocation({ lat, lon, name: place }) : place || undefined,
    time,
    hypocenter: located && time ? { catalog, time, lat, lon, depthKm, magnitude } : undefined,
    geometry: located ? { type: 'Point', coordinates: [lon, lat] } : undefined,
    // Named here so that the object need not grow, which is slow.
    locationSpecificity: undefined,
    issuedAt: undefined,
    unitKeys: undefined,
    properties,
  }
  Object.assign(report, details)
  report.properties = details.properties ? properties.concat(details.properties) : properties
  if (!place) report.locationSpecificity = 0
  if (deleted) {
    report.predicate = context.t('deleted')
    report.revision = { ...details.revision, cancelled: true }
  }
  return report
}

/** A key type under which the last word stands, so that a deleted event can be brought back. */
export const newestWins: KeyType = {
  compareRevisions: (a, b) => Date.parse(a.issuedAt) - Date.parse(b.issuedAt),
}
