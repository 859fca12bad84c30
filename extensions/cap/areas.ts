/** The areas of a report: one for each zone of each block. */
import type { Area, GeneratorContext, Geometry, Report } from '../sdk/index.ts'
import { shareOneOutline } from './bundles.ts'
import { endOf } from './lifetime.ts'
import type { Block, Interpretation } from './meaning.ts'
import { combine } from './shapes.ts'
import { inLanguage } from './translations.ts'
import { severityOf, textsOf } from './wording.ts'
import type { Zone } from './zones.ts'

/** Stands for a block that names no area, in an alert whose other blocks do. */
const UNNAMED: Zone = { id: 'unnamed', codes: [], shapes: [], nameIn: () => undefined }

/** An area says only what differs from its report. */
export function areasOf(
  { alert, issuer, blocks }: Interpretation,
  report: Report,
  context: GeneratorContext<{ lifetimeHours: number }>,
): Area[] | undefined {
  const zones = blocks.flatMap((block) => block.zones)
  if (zones.length === 0) return undefined
  const isShared = shareOneOutline(zones)
  const nameFor = (block: Block, zone: Zone): string => `${block.matter} ${zone.id}`
  const inForce = new Set(
    blocks.flatMap((block) => (block.ended ? [] : block.zones.map((zone) => nameFor(block, zone)))),
  )

  return blocks.flatMap((block) => {
    const { ended, matter, level } = block
    const info = inLanguage(block.translations, context.readerLocale)
    const { title, instruction } = textsOf(block, issuer, context)
    const { onset } = block.translations[0]
    const holds = !ended && !block.isNotice
    const until = holds ? endOf(block, alert, context.options.lifetimeHours) : undefined
    const common: Partial<Area> = {
      title: ended && report.lifted ? undefined : unless(report.title, title),
      matter: unless(report.matter, matter),
      level: unless(report.level, level),
      severity: ended ? undefined : severityOf(block.grade, context),
      instruction: unless(report.instruction, instruction),
      onset: holds && onset && onset > alert.sent ? onset : undefined,
      until: unless(report.invalidatedAt, until),
      ended,
    }
    const own = block.zones.length === 0 && holds ? [UNNAMED] : block.zones
    // Where one block ends a warning and another puts it in force anew, the zone is still warned.
    const kept = own.filter((zone) => !ended || !inForce.has(nameFor(block, zone)))
    return kept.map((zone): Area => {
      const area = {
        name: zone.nameIn(info.zones) ?? context.t('unnamedArea'),
        id: unless(zone.codes[0], zone.id),
        codes: zone.codes.length > 0 ? zone.codes : undefined,
        geometry: isShared ? undefined : geometryOf([zone], alert.shapes),
        ...common,
      }
      return { ...area, ...issuer.area?.(area, info, context) }
    })
  })
}

export function geometryOf(
  zones: Pick<Zone, 'shapes'>[],
  shapes: Geometry[],
): Geometry | undefined {
  const used = [...new Set(zones.flatMap((zone) => zone.shapes))].sort((a, b) => a - b)
  return combine(used.flatMap((index) => shapes[index] ?? []))
}

function unless<Value>(byDefault: Value, value: Value): Value | undefined {
  return value === byDefault ? undefined : value
}
