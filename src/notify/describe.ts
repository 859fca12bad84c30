/** Says in words what a rule covers, and where it can never match. */
import { nearest } from '../../extensions/sdk/spelling.ts'
import { allows, isLocal } from '../../machines/notice/interest.ts'
import { watchesGroups, type Rule } from './rule.ts'

/** The hazards that the built-in sources report. An extension may use any other word. */
export const HAZARDS = [
  'earthquake',
  'tsunami',
  'volcano',
  'weather',
  'geological',
  'environment',
  'fire',
  'health',
  'safety',
  'security',
  'rescue',
  'transport',
  'infrastructure',
  'cbrne',
  'other',
]

/** Words that people try, and what they should write. */
const MEANT = new Map([
  ['quake', 'hazard: earthquake'],
  ['eruption', 'hazard: volcano'],
  ...['storm', 'tornado', 'hurricane', 'typhoon', 'flood', 'heat', 'snow', 'wind'].map(
    (word) => [word, 'hazard: weather, or a matter'] as const,
  ),
  ['wildfire', 'hazard: fire'],
])

export interface Surroundings {
  sourceIds: readonly string[]
  /** Whether every source is one of ours, so that all hazards are known. */
  isBuiltIn: boolean
}

/** One sentence, like "Tsunami news at home, from severity 0.75." */
export function describeRule(rule: Rule): string {
  const { when, kinds, quietHours, digestMs } = rule
  const { at, area, near, inside, minIntensity, deafForMs } = when
  const shaking = Object.entries(minIntensity ?? { jma: 3, mmi: 4 })
    .map(([scale, value]) => `${scale.toUpperCase()} ${value}`)
    .join(' or ')
  const places = [
    at !== undefined && `at ${at}`,
    area !== undefined && `in ${either(area)}`,
    near && `within ${near.km} km of ${near.lat}, ${near.lon}`,
    inside && `over ${inside.lat}, ${inside.lon}`,
  ]
  const news = [
    [`${either(when.matter ?? when.hazard ?? 'all')} news`, joined(places, ' or ')]
      .join(' ')
      .trim(),
    when.source !== undefined && `from ${either(when.source)}`,
    isLocal(when) && allows(when.hazard, 'earthquake') && `shaking from ${shaking}`,
    when.minMagnitude !== undefined &&
      `from magnitude ${when.minMagnitude} (so no warning that has no magnitude)`,
    when.minSeverity !== undefined && `from severity ${when.minSeverity}`,
    when.minLevel !== undefined && `from the level ${when.minLevel}`,
    when.status !== undefined && `of the status ${either(when.status)}`,
    quietHours && `small news waits from ${quietHours.from} to ${quietHours.to}`,
    digestMs !== undefined && `small news is gathered for ${minutes(digestMs)}`,
  ]
  const deaf = `${when.source ? either(when.source) : 'a source'} not being heard for`
  const parts = [
    watchesGroups(rule) && joined(news, ', '),
    deafForMs !== undefined && `${deaf} ${minutes(deafForMs)}`,
    kinds && `only the kinds ${kinds.join(', ')}`,
  ]
  return joined(parts, '; ')
}

/** Why a rule can never match, or not in the way that it seems to, each with what to write instead. */
export function doubtsAbout(
  { when, kinds }: Rule,
  { sourceIds, isBuiltIn }: Surroundings,
): string[] {
  const hazards = [when.hazard ?? []].flat().map((hazard) => {
    if (HAZARDS.includes(hazard)) return false
    const close = nearest(hazard, HAZARDS, ({ length }) => (length > 6 ? 2 : 0))
    if (close) return `no source reports the hazard "${hazard}"; did you mean "${close}"?`
    const meant = MEANT.get(hazard.toLowerCase())
    const advice = meant ? `use ${meant}` : `the hazards are ${HAZARDS.join(', ')}`
    return isBuiltIn && `no source reports the hazard "${hazard}"; ${advice}`
  })
  const matters = [when.matter ?? []].flat().map((matter) => {
    const plain = matter.toLowerCase()
    return isBuiltIn && plain !== matter && `matters are in lower case; did you mean "${plain}"?`
  })
  const sources = [when.source ?? []].flat().map((id) => {
    const advice = `the sources are ${sourceIds.join(', ')}`
    return (
      sourceIds.length > 0 && !sourceIds.includes(id) && `no source has the id "${id}"; ${advice}`
    )
  })
  const needsMagnitude =
    isBuiltIn &&
    when.minMagnitude !== undefined &&
    !['earthquake', 'tsunami'].some((hazard) => allows(when.hazard, hazard))
  const isOnlyDeafness = kinds?.every((kind) => kind === 'deaf' || kind === 'recovered')
  return [
    ...hazards,
    ...matters,
    ...sources,
    needsMagnitude && `${either(when.hazard ?? '')} news has no magnitude; take minMagnitude out`,
    when.minIntensity &&
      !allows(when.hazard, 'earthquake') &&
      'minIntensity applies only to earthquakes, which hazard leaves out',
    isOnlyDeafness && when.deafForMs === undefined && 'the kinds deaf and recovered need deafForMs',
  ].filter((doubt) => typeof doubt === 'string')
}

function either(values: string | string[]): string {
  return [values].flat().join(' or ')
}

function joined(parts: (string | false | undefined)[], separator: string): string {
  return parts.filter(Boolean).join(separator)
}

function minutes(ms: number): string {
  return ms < 60_000 ? `${ms / 1_000} s` : `${Math.round(ms / 6_000) / 10} min`
}
