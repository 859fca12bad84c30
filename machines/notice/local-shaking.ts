/** The shaking that a rule with `at` or `area` goes by. */
import type { Scale, Shaking } from '../place.ts'
import { isCancellation, type HeldReport } from '../report.ts'
import { measureOf } from '../shaking/agency-figures.ts'
import { classValue, reaches, shakingAt, type Measure } from '../shaking/index.ts'
import { allows, hasCode, type Conditions, type Interest } from './interest.ts'
import type { Situation } from './situation.ts'

const DEFAULTS: Record<Scale, Measure> = {
  jma: { scale: 'jma', value: 3 },
  cwa: { scale: 'cwa', value: 3 },
  mmi: { scale: 'mmi', value: 4 },
}

/** The strongest shaking at the rule's place or in its areas, if it reaches the rule's threshold. */
export function shakingFor({ when, place }: Interest, situation: Situation): Shaking | undefined {
  const isHeeded = (report: HeldReport): boolean =>
    allows(when.status ?? 'actual', report.status ?? 'actual') && allows(when.source, report.source)
  const found = [
    place &&
      shakingAt(situation.quakeReports().filter(isHeeded), place, { arrivals: place.ownForecasts }),
    when.area === undefined ? undefined : reportedIn(when, situation, isHeeded),
  ]
  return found.find((shaking) => shaking && reaches(shaking, leastShaking(when, shaking.scale)))
}

/** A rule's threshold: the one that it gives on this scale, else on another, else the default. */
export function leastShaking({ minIntensity }: Conditions, preferred: Scale): Measure {
  const scale = ([preferred, 'jma', 'cwa', 'mmi'] as const).find(
    (each) => minIntensity?.[each] !== undefined,
  )
  const value = scale && classValue(scale, minIntensity?.[scale] ?? '')
  return scale && value !== undefined ? { scale, value } : DEFAULTS[preferred]
}

/** An observation comes before any forecast. */
function reportedIn(
  when: Conditions,
  { coverages }: Situation,
  isHeeded: (report: HeldReport) => boolean,
): Shaking | undefined {
  const figures = coverages.flatMap((coverage): Shaking[] => {
    const { area, report } = coverage
    if (!area?.intensity || !hasCode(coverage, when.area)) return []
    if (!isHeeded(report) || isCancellation(report)) return []
    const { basis, text, arrivesAt: sAt } = area.intensity
    return [
      { ...measureOf(area.intensity), basis, text, sAt, area: area.name, reportId: report.id },
    ]
  })
  const rank = ({ basis, value }: Shaking): number => (basis === 'observed' ? 100 : 0) + value
  return figures.sort((a, b) => rank(b) - rank(a))[0]
}
