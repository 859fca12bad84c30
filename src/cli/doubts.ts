/** Finds what is valid in a config, and yet cannot do what its writer meant. */
import { doubtsAbout } from '../notify/describe.ts'
import { checkRules } from '../notify/rule.ts'
import { builtIn, doubtsOnRules } from './catalog.ts'
import type { Setup } from './setup.ts'

/** @param atStart Leaves out what a runtime itself reports when it starts. */
export function doubtsOn(
  { config, options, isUnconfigured }: Setup,
  { atStart = false } = {},
): string[] {
  const { homeAssistant, places = {}, notify = [], cluster } = config
  const { sources = [] } = options
  // In a cluster, another node may have any source.
  const isBuiltIn =
    !cluster && sources.every(({ extension: { id } }) => builtIn.has(id) && id !== 'reports')
  const doubts = doubtsOnRules(config, sources)
  // Someone who starts it in the wrong folder sees healthy sources, and believes that alerts work.
  if (isUnconfigured) {
    doubts.push(
      'there is no tremorline.yaml here, so nobody is notified; for alerts, give --config or run "tremorline init"',
    )
  }
  if (config.isEmpty) doubts.push('the config file is empty, so nobody is notified')
  for (const rule of checkRules(notify)) {
    const reported = atStart ? doubtsAbout(rule, { sourceIds: [], isBuiltIn: false }) : []
    for (const doubt of doubtsAbout(rule, { sourceIds: [], isBuiltIn })) {
      if (!reported.includes(doubt)) doubts.push(`${rule.id}: ${doubt}`)
    }
  }
  if (homeAssistant && Object.keys(places).length === 0) {
    doubts.push('homeAssistant: it shows a device for each place, and there are no "places"')
  }
  for (const id of cluster ? [] : (homeAssistant?.sources ?? [])) {
    if (sources.some((source) => source.id === id)) continue
    doubts.push(`homeAssistant.sources: no source has the id "${id}"`)
  }
  return doubts
}
