/** Finds reports that are valid, yet cannot mean what they seem to. */
import { areaIdOf, LEVELS, matterOf, WARNING_SEVERITY } from '../../machines/area.ts'
import { isCancellation, type Area, type Report } from '../../machines/report.ts'
import { Fault } from './fault.ts'

/** @param sample Its number, from 1. */
export function checkFields(report: Report, sample: number): void {
  const fault = (what: string, expected: string, actual: string): Fault =>
    new Fault(`"${report.title}" of sample ${sample} ${what}`, expected, actual)
  const { hypocenter, geometry, areas = [] } = report

  if (report.openEnded && !report.unitKeys?.length) {
    throw fault('can never end', 'a unit key for an openEnded report', 'none')
  }
  if (hypocenter && geometry?.type === 'Point' && hypocenter.lat !== hypocenter.lon) {
    const [x, y] = geometry.coordinates
    if (x === hypocenter.lat && y === hypocenter.lon) {
      throw fault('has its coordinates swapped', '[longitude, latitude]', `[${x}, ${y}]`)
    }
  }

  const names = new Map<string, string>()
  for (const area of areas) {
    const { name, onset, until = report.invalidatedAt, ended } = area
    const key = `${matterOf(report, area)} ${areaIdOf(area)}`
    const other = names.get(key) ?? name
    names.set(key, name)
    if (other !== name) {
      const actual = `"${other}" and "${name}" both have ${areaIdOf(area)}`
      throw fault(
        'has two areas that cannot be told apart',
        'an id or a first code for each',
        actual,
      )
    }
    if (!ended && onset && until && Date.parse(onset) > Date.parse(until)) {
      throw fault(`ends in "${name}" before it begins`, `an end after ${onset}`, until)
    }
  }

  // A quake's early warning is graded by its shaking, and an ending is no warning.
  if (report.hazard === 'earthquake' || report.lifted || isCancellation(report)) return
  for (const area of areas.length > 0 ? areas : [{} as Partial<Area>]) {
    const { level = report.level, severity = report.properties?.[0]?.severity, ended } = area
    if (ended || LEVELS.indexOf(level ?? 'statement') < LEVELS.indexOf('warning')) continue
    if (severity !== undefined && severity < WARNING_SEVERITY) {
      const expected = `a severity of ${WARNING_SEVERITY} or more at the level ${level}`
      throw fault('is too slight to count as a warning', expected, `${severity}`)
    }
    if (!report.openEnded && !report.invalidatedAt && !area.until) {
      throw fault(
        'is never in force',
        `openEnded or invalidatedAt at the level ${level}`,
        'neither',
      )
    }
  }
}
