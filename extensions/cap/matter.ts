/** CAP names an event in free words. These rules find its hazard, matter and level in them. */
import type { Report } from '../sdk/index.ts'
import { parameters, type Info } from './alert.ts'

/** The hazards that other sources have too, by event name or SAME code. */
const NAMED_HAZARDS = Object.entries({
  tsunami: /tsunami|津波|海啸|海嘯|\bTS[WA]\b/i,
  earthquake: /quake|erdbeben|s[ée]isme|sismo|terremoto|gempa|地震|\bEQW\b/i,
  volcano: /vol[ck][aá]|vul[ck]an|火山|噴火|\bVOW\b/i,
})

const CATEGORIES = new Map([
  ['met', 'weather'],
  ['geo', 'geological'],
  ['env', 'environment'],
  ['infra', 'infrastructure'],
])

/** Words that say how bad something is, or what kind of message tells of it, but not what it is. */
const GRADING_WORDS = new Set(
  `warning watch advisory statement emergency outlook alert notice message advice update cancellation
  minor moderate severe extreme excessive heavy strong dense green yellow amber orange red for of
  warnung vor amtliche starkes starker schweres schwerer schwere extremes extremer heftiger
  vigilance avertissement veille alerte jaune rouge aviso alerta de amarillo naranja rojo
  cancelled canceled lifted ended expired terminated entwarnung aufhebung aufgehoben fin terminé`.split(
    /\s+/,
  ),
)

/** Other names of one matter, which issuers often change with the level. */
const SYNONYMS = new Map(
  Object.entries({
    flood: ['flooding', 'river-flood'],
    rain: ['rainfall'],
    snow: ['snowfall'],
    wind: ['winds', 'high-wind'],
    thunderstorm: ['thunderstorms', 'gewitter'],
    heat: ['high-temperature', 'heat-wave', 'heatwave'],
    cold: ['low-temperature', 'low-temperature-ice', 'cold-weather', 'wind-chill'],
    frost: ['freeze'],
    avalanche: ['avalanches'],
    wildfire: ['bushfire', 'bush-fire', 'grass-fire', 'forest-fire', 'forest-fires'],
    'fire-weather': ['flag'],
    'winter-storm': ['winter-weather'],
  }).flatMap(([matter, names]) => names.map((name) => [name, matter])),
)

/** The DWD has a name for each strength of gust, from "Windböen" to "hurricane-force gusts". */
const GUSTS = /^(?!.*(gewitter|thunderstorm)).*(böen|gusts)$/

export function hazardOf(infos: Info[]): string {
  const words = [...infos.map((info) => info.event), ...parameters(infos, 'SAME')].join(' ')
  const category = infos[0]?.categories[0] ?? 'other'
  return (
    NAMED_HAZARDS.find(([, names]) => names.test(words))?.[0] ??
    CATEGORIES.get(category) ??
    category
  )
}

/** "Severe Thunderstorm Watch" is about `thunderstorm`, and "Flash Flood Warning" `flash-flood`. */
export function matterNamed(event = ''): string | undefined {
  const hazard = NAMED_HAZARDS.find(([, names]) => names.test(event))?.[0]
  const words =
    event
      .toLowerCase()
      .replace(/all[ -]clear|\b(end of|is over)\b/g, '')
      .match(/[\p{L}\p{M}]+/gu) ?? []
  const name = words.filter((word) => !GRADING_WORDS.has(word)).join('-')
  if (!hazard && GUSTS.test(name.slice(0, 100))) return 'wind'
  return hazard ?? SYNONYMS.get(name) ?? (name.slice(0, 100) || undefined)
}

/** A statement is told to nobody, so a grave alert is never taken for one by its name alone. */
export function levelNamed(event = '', severity?: string): Report['level'] {
  const level = /\b(emergency|warning|advisory|watch)\b/i.exec(event)?.[0].toLowerCase()
  if (level) return level as Report['level']
  const isGrave = severity === 'severe' || severity === 'extreme'
  return !isGrave && /\b(statement|outlook)$/i.test(event) ? 'statement' : undefined
}
