/** An area without a code goes by its polygon, and so gets a new id whenever that is redrawn. */
import { hasSurface } from '../geometry.ts'
import type { Conditions } from './interest.ts'
import type { UnitArea } from './record.ts'
import type { UnitCoverage } from './situation.ts'

/**
 * Moves what was told of a polygon to the one that has taken its place in the unit. That is the
 * one of the same name, or for a rule on one point, any that contains the point.
 */
export function followRedrawn(
  told: UnitArea[],
  inForce: readonly UnitCoverage[],
  when: Conditions,
): UnitArea[] {
  const drawn = inForce.filter(({ area, geometry }) => area && !area.codes && hasSurface(geometry))
  if (drawn.length === 0 || told.length === 0) return told
  const holding = new Set(inForce.map(({ unit, areaId }) => `${unit} ${areaId}`))
  const known = new Set(told.map(([unit, { id }]) => `${unit} ${id}`))
  const fresh = new Set(drawn.filter(({ unit, areaId }) => !known.has(`${unit} ${areaId}`)))
  const isOnPoint = !when.near && !when.area && (when.at !== undefined || when.inside !== undefined)

  return told.map(([unit, area]): UnitArea => {
    if (area.ended || holding.has(`${unit} ${area.id}`)) return [unit, area]
    for (const each of fresh) {
      if (each.unit !== unit || !(isOnPoint || each.area?.name === area.name)) continue
      fresh.delete(each)
      return [unit, { ...area, id: each.areaId }]
    }
    return [unit, area]
  })
}
