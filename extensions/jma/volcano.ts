import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import { listPlaces } from './places.ts'
import type { Named, Telegram } from './telegram.ts'

/** Alert levels by kind code. From 21 on are the warnings of volcanoes that have no levels. */
const LEVELS = new Map<string | undefined, number>([
  ['11', 1],
  ['12', 2],
  ['13', 3],
  ['14', 4],
  ['15', 5],
  ['21', 1],
  ['22', 2],
  ['23', 3],
  ['24', 4],
  ['25', 5],
  ['35', 1],
  ['36', 2],
])

const PHENOMENA = new Map<string | undefined, string>([
  ['51', 'explosion'],
  ['52', 'eruption'],
  ['56', 'eruptions'],
  ['62', 'probableEruption'],
])

/** The fields of a report on one volcano or several. */
export function describeVolcano(
  { type, heading, volcanoes = [], plumeHeightM }: Telegram,
  context: GeneratorContext,
): Partial<Report> {
  const { t, number } = context
  const rank = ({ code }: Named): number => LEVELS.get(code) ?? 0
  const ranked = volcanoes.toSorted((a, b) => rank(b.kind) - rank(a.kind))
  const points = ranked.flatMap(({ lat, lon }) =>
    lat === undefined || lon === undefined ? [] : [[lon, lat]],
  )
  const names = ranked.flatMap(({ name, lat, lon }) =>
    lat === undefined || lon === undefined
      ? (name ?? [])
      : context.nameLocation({ lat, lon, name }),
  )
  const fields: Partial<Report> = {
    hazard: 'volcano',
    // A cancellation names its volcano only in the heading.
    location: listPlaces(context, names) ?? /^火山名\s+(\S+)/.exec(heading ?? '')?.[1],
    locationSpecificity: 3,
  }
  const [point] = points
  if (points.length > 1) fields.geometry = { type: 'MultiPoint', coordinates: points }
  else if (point) fields.geometry = { type: 'Point', coordinates: point }

  fields.properties = ranked[0] ? stateOf(ranked[0].kind, context) : []
  if (plumeHeightM !== undefined) {
    const text = t('metres', { value: number(plumeHeightM) })
    fields.properties.push({ type: 'plume', label: t('plume'), value: plumeHeightM, text })
  }
  if (type !== 'VFVO50') return fields
  if (heading?.includes('解除')) return { ...fields, lifted: true, predicate: t('lifted') }
  return heading?.includes('噴火予報') ? { ...fields, title: t('volcanoForecast') } : fields
}

/** The kinds of an ashfall forecast only repeat its title, and are left out. */
function stateOf({ code, name }: Named, { t, number, severity }: GeneratorContext): Property[] {
  const level = LEVELS.get(code)
  const text = name ?? t('unknown')
  if (level !== undefined) {
    const shown = Number(code) < 20 ? { value: level, text: number(level) } : { value: text, text }
    const rated = severity('volcano-jma', level)
    return [{ type: 'volcano-level', label: t('alertLevel'), ...shown, severity: rated }]
  }
  if (code === undefined || !(Number(code) > 50)) return []
  const message = PHENOMENA.get(code)
  return [
    { type: 'phenomenon', label: t('phenomenon'), value: code, text: message ? t(message) : text },
  ]
}
