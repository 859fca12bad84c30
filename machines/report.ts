/** Any value that survives `JSON.stringify` unchanged. An `undefined` member counts as absent. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json | undefined }

/** Longitude, then latitude, in degrees. */
export type Position = number[]

/** A GeoJSON geometry. */
export type Geometry =
  | { type: 'Point'; coordinates: Position }
  | { type: 'MultiPoint' | 'LineString'; coordinates: Position[] }
  | { type: 'Polygon' | 'MultiLineString'; coordinates: Position[][] }
  | { type: 'MultiPolygon'; coordinates: Position[][][] }
  | { type: 'GeometryCollection'; geometries: Geometry[] }

/** Reports that share a group key are about one happening. */
export interface GroupKey {
  type: string
  id: string
}

/** Reports that share a unit key revise each other. Every unit key is also a group key. */
export interface UnitKey extends GroupKey {
  /** Other ids of the same key: earlier names, or the messages that this one replaces. */
  aliases?: string[] | undefined
  /** For the key type's own rules. */
  data?: Json | undefined
}

/** Where and when a quake began. Leave it out when the agency's values are placeholders. */
export interface Hypocenter {
  /** Whose list of events this is from. Two events of one catalog are never joined by nearness. */
  catalog: string
  time: string
  lat: number
  lon: number
  /** Positive down. */
  depthKm?: number | undefined
  magnitude?: number | undefined
}

/** One finding of a report, for programs (`type`, `value`) and for people (`label`, `text`). */
export interface Property {
  type: string
  label: string
  /** `null` when the agency says that it is unknown. */
  value: Json
  text: string
  /** Qualifies `text`, as in "or more". */
  condition?: string | undefined
  /** 0 instruments only, 0.5 light, 0.75 moderate, 1 heavy, 1.25 disastrous. */
  severity?: number | undefined
}

/** A report's place among those that revise each other. */
export interface Revision {
  serial?: number | undefined
  final?: boolean | undefined
  cancelled?: boolean | undefined
}

/** What a feed said, in the common form. Plain JSON; times are ISO 8601 in UTC. */
export interface Report {
  title: string
  /** Who issued it. */
  authority: string
  /** `earthquake`, `tsunami`, `volcano` or any other word. */
  hazard: string
  /** Default `actual`. Reports of different status never meet. */
  status?: 'actual' | 'drill' | 'test' | undefined
  location?: string | undefined
  /** A group shows its most specific location: 1 a world region, 2 a district, 3 a locality. */
  locationSpecificity?: number | undefined
  /** A group shows its most accurate values: below 0 an early estimate, above 0 a refinement. */
  accuracy?: number | undefined
  /** Follows the location, as in "has been lifted". */
  predicate?: string | undefined
  /** The issuer's own words, as plain text. */
  description?: string | undefined
  /** The issuer's page about it. */
  url?: string | undefined
  /** When it happened. */
  time?: string | undefined
  /** The issuer's IANA time zone. */
  timeZone?: string | undefined
  /** Default: when it was first received. */
  issuedAt?: string | undefined
  /** The report is ongoing until then, and expired afterwards. */
  invalidatedAt?: string | undefined
  /** Ongoing until covered, like a tsunami warning. */
  openEnded?: boolean | undefined
  /** Announces that a warning has ended. A cancellation says instead that it was never right. */
  lifted?: boolean | undefined
  revision?: Revision | undefined
  unitKeys?: UnitKey[] | undefined
  groupKeys?: GroupKey[] | undefined
  hypocenter?: Hypocenter | undefined
  /** The first is the key property, shown large. */
  properties?: Property[] | undefined
  geometry?: Geometry | undefined
  /** The language of the texts. Default: the generator context's. */
  locale?: string | undefined
}

/** Whether a report still holds. `covered` and `expired` reports are invalidated. */
export type ReportState = 'current' | 'ongoing' | 'expired' | 'covered'

/** A report as the runtime holds it. It is never changed: a new state comes as a new object. */
export interface HeldReport extends Report {
  id: string
  /** The id of the source that brought it. */
  source: string
  state: ReportState
  issuedAt: string
}

export function isCancellation(report: Report): boolean {
  return report.revision?.cancelled === true
}

export function isInvalidated(report: HeldReport): boolean {
  return report.state === 'covered' || report.state === 'expired'
}
