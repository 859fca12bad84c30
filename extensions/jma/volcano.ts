import type { Area, GeneratorContext, Property, Report } from '../sdk/index.ts'
import { localName } from './names.ts'
import { listPlaces } from './places.ts'
import { MARINE_WARNING, type Named, type Telegram, type Volcano } from './telegram.ts'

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
export function describeVolcano(telegram: Telegram, context: GeneratorContext): Partial<Report> {
  const { type, heading, volcanoes = [], plumeHeightM } = telegram
  const { t, number, locale } = context
  const ranked = volcanoes.toSorted((a, b) => rank(b.kind) - rank(a.kind))
  const points = ranked.flatMap(({ lat, lon }) =>
    lat === undefined || lon === undefined ? [] : [[lon, lat]],
  )
  // A cancellation names its volcano only in the heading.
  const inHeading = /^火山名\s+(\S+)/.exec(heading ?? '')?.[1]
  const names = ranked.flatMap((volcano) => nameOf(volcano, context) ?? [])
  const fields: Partial<Report> = {
    hazard: 'volcano',
    location: listPlaces(context, names) ?? (inHeading && localName(inHeading, locale)),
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
  if (type === 'VFVO50' || type === MARINE_WARNING) {
    return { ...fields, ...describeWarning(telegram, ranked, context) }
  }
  // News of an eruption is no warning, and neither is it a mere statement.
  return type === 'VFVO52' || type === 'VFVO56' ? fields : { ...fields, level: 'statement' }
}

/**
 * A warning holds until the volcano's next one. The lowest level is a mere forecast, so it ends
 * any warning. A kind that we do not know is in force unless its words say otherwise.
 */
function describeWarning(
  { type, heading = '', towns = [], instruction }: Telegram,
  volcanoes: Volcano[],
  context: GeneratorContext,
): Partial<Report> {
  const { t, severity } = context
  const { code, name = '' } = volcanoes[0]?.kind ?? {}
  const level = LEVELS.get(code)
  const words = heading.replace(MARINE_WARNING, '') + name
  const inForce = level === undefined ? !/解除|予報/.test(words) : level > 1
  const lifted = !inForce && words.includes('解除')
  const areas = volcanoes.map((volcano): Area => {
    const own = volcano.code && `jma.volcano:${volcano.code}`
    return {
      id: own ?? volcano.name,
      name: nameOf(volcano, context) ?? t('unknown'),
      codes: [...(own ? [own] : []), ...towns.map((town) => `jma.municipality:${town}`)],
      severity: rank(volcano.kind) ? severity('volcano-jma', rank(volcano.kind)) : undefined,
      ended: lifted ? 'lifted' : undefined,
    }
  })
  const title = t(type === MARINE_WARNING ? 'marineWarning' : 'VFVO50')
  const advice =
    level === undefined ? undefined : t(`advice.volcano.${code === '36' ? 'sea' : level}`)
  const fields = {
    title,
    instruction: context.locale === 'ja' ? (instruction ?? advice) : (advice ?? instruction),
    areas: areas.length > 0 ? areas : undefined,
  }
  if (lifted) return { ...fields, level: 'statement', lifted, predicate: t('lifted') }
  if (!inForce) return { ...fields, level: 'statement', title: t('volcanoForecast') }
  return {
    ...fields,
    // From level 4 on it is an emergency warning (特別警報) by law.
    level: (level ?? 0) >= 4 ? 'emergency' : 'warning',
    openEnded: true,
  }
}

function rank({ code }: Named): number {
  return LEVELS.get(code) ?? 0
}

function nameOf({ name, lat, lon }: Volcano, context: GeneratorContext): string | undefined {
  const local = name && localName(name, context.locale)
  return lat === undefined || lon === undefined
    ? local
    : context.nameLocation({ lat, lon, name: local })
}

/** The kinds of an ashfall forecast only repeat its title, and are left out. */
function stateOf({ code, name }: Named, { t, number, severity }: GeneratorContext): Property[] {
  const level = LEVELS.get(code)
  const text = name ?? t('unknown')
  if (level !== undefined) {
    const shown =
      Number(code) < 20
        ? { value: level, text: number(level) }
        : { value: text, text: t(`danger.${code === '36' ? 'sea' : level}`) }
    const rated = severity('volcano-jma', level)
    return [{ type: 'volcano-level', label: t('alertLevel'), ...shown, severity: rated }]
  }
  if (code === undefined || !(Number(code) > 50)) return []
  const message = PHENOMENA.get(code)
  return [
    { type: 'phenomenon', label: t('phenomenon'), value: code, text: message ? t(message) : text },
  ]
}
