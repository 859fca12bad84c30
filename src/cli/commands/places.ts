import { systemClock } from '../../../actors/clock.ts'
import { ClientError, messageOf } from '../../../actors/errors.ts'
import { createRedactor } from '../../../actors/secrets.ts'
import { Places, UnknownAreaError } from '../../places/index.ts'
import { plainLine } from '../../wording/card.ts'
import { sourcesToRun } from '../catalog.ts'
import { defaultConfigFile, readConfig, type Config } from '../config.ts'
import { safeJson } from '../output.ts'
import { areaLines, areasOf, searchAreas } from '../setup/area-names.ts'

interface PlacesFlags {
  config?: string
  locale?: string
  json?: boolean
}

/** What a subcommand found, for programs and for people. */
type Answer = { json: unknown; lines: string[] }

export async function listPlaces(words: string[], flags: PlacesFlags): Promise<void> {
  const config = await readConfig(flags.config ?? defaultConfigFile())
  const locale = flags.locale ?? config.locale ?? 'en'
  const text = words.join(' ')
  // A search needs no place's areas, and so downloads nothing from issuers.
  const places = await openPlaces(text ? { ...config, places: {}, sources: [] } : config)
  try {
    const { json, lines } = text ? search(text, places, locale) : describe(places, locale)
    process.stdout.write(`${flags.json ? safeJson(JSON.stringify(json)) : lines.join('\n')}\n`)
  } finally {
    places.stop()
  }
}

/** It leaves the store alone, since a running process may hold it. */
async function openPlaces(config: Config): Promise<Places> {
  const redact = createRedactor(config.secrets)
  const places = new Places({
    places: config.places,
    outlines: config.outlines,
    environment: { clock: systemClock, random: Math.random, deadlines: config.deadlines ?? {} },
    onError: (error) => {
      console.error(plainLine(redact(messageOf(error))))
      if (!(error instanceof UnknownAreaError)) process.exitCode = 1
    },
  })
  for (const { id, extension, options } of await sourcesToRun([], config)) {
    places.setSchemes(id, extension.areaSchemes?.(options) ?? [])
  }
  places.start(new Map())
  await places.settled()
  return places
}

function describe(places: Places, locale: string): Answer {
  const all = places.names().map((name) => {
    const place = places.locate(name)
    return { name, ...place, areas: areasOf(place, places, locale) }
  })
  if (all.length === 0) {
    throw new ClientError('the config has no places; make one with "tremorline init CITY"')
  }
  const lines = all.flatMap(({ name, lat, lon, scale, areas, unresolved }) => [
    `${plainLine(name)}: ${lat}, ${lon}, with shaking on the ${scale.toUpperCase()} scale`,
    ...areaLines(areas).map((line) => `  ${line}`),
    ...unresolved.map((scheme) => `  ${scheme}: not known`),
    ...(areas.length + unresolved.length > 0
      ? []
      : ['  It lies in no known coded area, so only warnings with a polygon can reach it.']),
  ])
  return { json: { places: all }, lines }
}

function search(text: string, places: Places, locale: string): Answer {
  const areas = searchAreas(text, places, locale)
  if (areas.length === 0) {
    throw new ClientError(
      `no area matches "${text}"; the search covers the areas of Japan and Taiwan, the counties ` +
        `of the United States, and the config's "outlines"`,
    )
  }
  return { json: { areas }, lines: areaLines(areas) }
}
