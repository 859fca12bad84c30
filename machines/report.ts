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

/** How urgently an issuer words a warning, from least to most. A statement is no warning. */
export type Level = 'statement' | 'watch' | 'advisory' | 'warning' | 'emergency'

/** The shaking that an agency observed in an area, or forecasts for it. */
export interface Intensity {
  scale: 'jma' | 'cwa' | 'china' | 'mmi'
  basis: 'observed' | 'forecast'
  /** A class stands at its middle (5- is 4.75), and a range at its upper end. */
  value: number
  /** As the agency writes it, such as `5-` or `4 to 5-`. */
  text: string
  /** When the agency expects the strong shaking to begin there. */
  arrivesAt?: string | undefined
}

/** What a report says of one coast, region, county or polygon. */
export interface Area {
  /** In the reader's language where possible. */
  name: string
  /**
   * Tells the area apart from others, in every message and locale. Default: its first code, else its
   * geometry, else its name. Give one where a translated name would be all there is.
   */
  id?: string | undefined
  /** Each is `SCHEME:CODE`, such as `UGC:CAZ006` or `jma.coast:312`. The finest comes first. */
  codes?: string[] | undefined
  /** If none of a report's areas has one, they all share the report's. */
  geometry?: Geometry | undefined
  /** What holds here, such as "Tsunami advisory". Default: the report's title. */
  title?: string | undefined
  /** Default: the report's. */
  matter?: string | undefined
  /** Default: the report's. */
  level?: Level | undefined
  /** Default: that of the report's key property. */
  severity?: number | undefined
  /** Findings for this area alone, such as a wave's height and arrival. */
  properties?: Property[] | undefined
  intensity?: Intensity | undefined
  /** What people here should do, in the issuer's words. Default: the report's. */
  instruction?: string | undefined
  /** When the danger begins here. */
  onset?: string | undefined
  /** When it runs out here. Default: the report's `invalidatedAt`. */
  until?: string | undefined
  /**
   * The message ends the danger here. Only `lifted` is an all-clear: `replaced` hands over to
   * another warning, and `expired` confirms that it runs out.
   */
  ended?: 'lifted' | 'replaced' | 'expired' | undefined
}

/** What a feed said, in the common form. Plain JSON; times are ISO 8601 in UTC. */
export interface Report {
  title: string
  /** Who issued it. */
  authority: string
  /** `earthquake`, `tsunami`, `volcano` or any other word. */
  hazard: string
  /** What it warns of, such as `tornado`: the same at every level and locale. Default: the hazard. */
  matter?: string | undefined
  level?: Level | undefined
  /** The issuer's number for the warning. One with another number is never taken for its reissue. */
  eventNumber?: string | undefined
  /** Default `actual`. Reports of different status never meet. */
  status?: 'actual' | 'drill' | 'test' | undefined
  location?: string | undefined
  /** A group shows its most specific location: 1 a world region, 2 a district, 3 a locality. */
  locationSpecificity?: number | undefined
  /** A group shows its most accurate values: below 0 an early estimate, above 0 a refinement. */
  accuracy?: number | undefined
  /** Follows the location, as in "has been lifted". */
  predicate?: string | undefined
  /** The issuer's one line on it, where that says more than the title. */
  headline?: string | undefined
  /** The issuer's own words, as plain text. */
  description?: string | undefined
  /** What people should do, in the issuer's words. */
  instruction?: string | undefined
  /** The issuer's page about it. */
  url?: string | undefined
  /** When it happened. */
  time?: string | undefined
  /** The issuer's IANA time zone, or its offset from UTC, like `+05:30`. */
  timeZone?: string | undefined
  /** Default: when it was first received. */
  issuedAt?: string | undefined
  /** The report is ongoing until then, and expired afterwards. */
  invalidatedAt?: string | undefined
  /** The issuer gave no end, so `invalidatedAt` is the source's own guess and is never shown. */
  endAssumed?: boolean | undefined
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
  /** Where it holds, and how badly. A report without any is one area. */
  areas?: Area[] | undefined
  /** The language of the texts. Default: the generator context's. */
  locale?: string | undefined
}

/** Whether a report still holds. `covered` and `expired` reports are invalidated. */
export type ReportState = 'current' | 'ongoing' | 'expired' | 'covered'

/** An area as the runtime holds it. */
export interface HeldArea extends Area {
  /** It is `covered` once a later report of its unit names the same area for the same matter. */
  state?: ReportState | undefined
}

/** A report as the runtime holds it. It is never changed: a new state comes as a new object. */
export interface HeldReport extends Report {
  id: string
  /** The id of the source that brought it. */
  source: string
  state: ReportState
  issuedAt: string
  areas?: HeldArea[] | undefined
  /** An operator ended it. It is `expired`, which is no all-clear. */
  dismissed?: boolean | undefined
  /** The runtime's own bookkeeping, which may change in any release. Most reports have none. */
  lineage?: Lineage | undefined
}

/** What keeps a report in its unit and group after an upgrade, or after old revisions have left. */
export interface Lineage {
  /** The digest of its present content, where that is not the one in its id. */
  fingerprint?: string | undefined
  /** How often an upgrade has rewritten it while it was held. The issuer said nothing new then. */
  upgrades?: number | undefined
  /** The present generator cannot make it, so it has the content and keys of an earlier one. */
  outdated?: boolean | undefined
  /** The keys that earlier generators gave it. They still join it to its unit and group. */
  unitKeys?: UnitKey[] | undefined
  groupKeys?: GroupKey[] | undefined
  /** Further aliases of each unit key, which stand in for a chain of revisions that has left. */
  aliases?: string[][] | undefined
}

export function isCancellation(report: Report): boolean {
  return report.revision?.cancelled === true
}

export function isInvalidated(report: HeldReport): boolean {
  return report.state === 'covered' || report.state === 'expired'
}
