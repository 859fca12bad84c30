import { intensityProperty, quakeReport, readTime } from '../sdk/index.ts'
import type { GeneratorContext, Level, Property, Report } from '../sdk/index.ts'
import type { GeonetEvent, GeonetQuake, GeonetVolcano } from './decode.ts'

const ISSUER = { authority: 'GeoNet', timeZone: 'Pacific/Auckland' }

/** The words for a solution that nobody has checked, in the newer and the older vocabulary. */
const UNCHECKED = ['automatic', 'caution']

/** Further from any of its towns than this, a quake is better located and named by others. */
const FAR_KM = 1_000

/** By alert level. Minor unrest, at 1, is the normal state of some volcanoes and is no warning. */
const LEVELS: Level[] = ['statement', 'statement', 'advisory', 'warning', 'warning', 'emergency']

const COLOURS = ['green', 'yellow', 'orange', 'red']

export function generate(event: GeonetEvent, context: GeneratorContext): Report {
  return 'volcanoID' in event ? onVolcano(event, context) : onQuake(event, context)
}

function onQuake(event: GeonetQuake, context: GeneratorContext): Report {
  const { publicID, time, modificationTime, lat, lon, magnitude, mmi, locality } = event
  const quality = event.quality?.toLowerCase() ?? ''
  const far = Number(/^(\d+) km/.exec(locality ?? '')?.[1]) > FAR_KM
  return quakeReport(
    context,
    {
      catalog: 'geonet',
      time,
      lat,
      lon,
      depthKm: event.depth,
      magnitude,
      place: locality,
      deleted: quality === 'deleted',
    },
    {
      ...ISSUER,
      locationSpecificity: far ? 0 : 3,
      accuracy: far || UNCHECKED.includes(quality) ? -1 : undefined,
      url: `https://www.geonet.org.nz/earthquake/${publicID}`,
      issuedAt: modificationTime && readTime(modificationTime),
      unitKeys: [{ type: 'geonet', id: publicID }],
      properties: mmi === undefined ? undefined : [intensityProperty(context, 'mmi', mmi)],
    },
  )
}

/** The table has no times: a level is dated when it is first seen, and holds until it changes. */
function onVolcano(event: GeonetVolcano, { t, number, severity }: GeneratorContext): Report {
  const { volcanoID, volcanoTitle, level, acc, activity, hazards, lat, lon } = event
  const properties: Property[] = [
    {
      type: 'volcano.level',
      label: t('level'),
      value: level,
      text: number(level),
      condition: t(level === 0 ? 'quiet' : level < 3 ? 'unrest' : 'eruption'),
      severity: severity('volcano-geonet', level),
    },
  ]
  if (acc) {
    const value = acc.toLowerCase()
    const text = COLOURS.includes(value) ? t(value) : acc
    properties.push({ type: 'volcano.aviation', label: t('aviation'), value, text })
  }
  return {
    ...ISSUER,
    title: t('volcano'),
    hazard: 'volcano',
    matter: 'volcano',
    level: LEVELS[Math.floor(level)] ?? 'emergency',
    location: volcanoTitle ?? volcanoID,
    locationSpecificity: 3,
    description: [activity, hazards].filter(Boolean).join(' ') || undefined,
    openEnded: level > 0 || undefined,
    lifted: level === 0 || undefined,
    unitKeys: [{ type: 'geonet-volcano', id: volcanoID }],
    properties,
    geometry:
      lat === undefined || lon === undefined
        ? undefined
        : { type: 'Point', coordinates: [lon, lat] },
  }
}
