/** The intensities that an agency gives area by area, indexed so that each place is a look-up. */
import { coverageOf, type Coverage } from '../area.ts'
import { hasSurface } from '../geometry.ts'
import { concerns, schemeOf, type LocatedPlace, type Scale } from '../place.ts'
import type { HeldArea, HeldReport, Intensity } from '../report.ts'
import { classFloor, type Measure } from './scales.ts'

/** An area with an intensity. */
export interface Figure extends Coverage {
  area: HeldArea & { intensity: Intensity }
}

interface Figures {
  byCode: Map<string, Figure[]>
  shaped: Figure[]
  /** Set when the report lists observations, all of them by codes of one scheme. */
  list?: { scheme: string; weakest: Measure }
}

/** A held report never changes, so its index can live as long as it does. */
const indexes = new WeakMap<HeldReport, Figures>()

/** The strongest intensity of this basis that a report gives for an area of the place. */
export function figureFor(
  report: HeldReport,
  place: LocatedPlace,
  basis: Intensity['basis'],
): Figure | undefined {
  if (!report.areas) return undefined
  const { byCode, shaped } = indexOf(report)
  let strongest: Figure | undefined
  for (const figures of [shaped, ...place.areas.map((code) => byCode.get(code))]) {
    for (const figure of figures ?? []) {
      const { intensity } = figure.area
      if (intensity.basis !== basis) continue
      if (figure.state === 'covered' && report.state !== 'covered') continue
      if (strongest && strongest.area.intensity.value >= intensity.value) continue
      if (concerns(figure, place) === 'yes') strongest = figure
    }
  }
  return strongest
}

/**
 * An agency lists every region that shook from some class on. So a region that is left out stayed
 * below the weakest class on the list, whose lowest value this gives.
 */
export function ceilingFor(report: HeldReport, place: LocatedPlace): Measure | undefined {
  if (!report.areas) return undefined
  const { byCode, list } = indexOf(report)
  const own = place.areas.filter((code) => schemeOf(code) === list?.scheme)
  return own.length > 0 && !own.some((code) => byCode.has(code)) ? list?.weakest : undefined
}

export function hasObservations({ areas }: HeldReport): boolean {
  return areas?.some(({ intensity }) => intensity?.basis === 'observed') ?? false
}

/** China's scale has the twelve degrees of Mercalli's. */
export function measureOf({ scale, value }: Intensity): Measure {
  return { scale: (scale === 'china' ? 'mmi' : scale) satisfies Scale, value }
}

function indexOf(report: HeldReport): Figures {
  const known = indexes.get(report)
  if (known) return known
  const index: Figures = { byCode: new Map(), shaped: [] }
  const figures: Figure[] = []
  for (const coverage of coverageOf(report)) {
    const own = coverage.area?.intensity ? [coverage as Figure] : []
    figures.push(...own)
    if (hasSurface(coverage.geometry)) index.shaped.push(...own)
    // An area that is named without an intensity has not been left out.
    for (const code of coverage.area?.codes ?? []) {
      index.byCode.set(code, [...(index.byCode.get(code) ?? []), ...own])
    }
  }
  index.list = listOf(figures.filter(({ area }) => area.intensity.basis === 'observed'))
  indexes.set(report, index)
  return index
}

function listOf(observed: readonly Figure[]): Figures['list'] {
  const [scheme, ...others] = new Set(observed.map(({ area }) => schemeOf(area.codes?.[0] ?? '')))
  if (!scheme || others.length > 0) return undefined
  const measures = observed.map(({ area }) => measureOf(area.intensity))
  return { scheme, weakest: classFloor(measures.reduce((a, b) => (b.value < a.value ? b : a))) }
}
