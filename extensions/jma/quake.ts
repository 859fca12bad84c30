import { depthProperty, intensityProperty, magnitudeProperty } from '../sdk/index.ts'
import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import { localName } from './names.ts'
import { listPlaces, localNames, placesProperty } from './places.ts'
import { regionAreas } from './regions.ts'
import { isEarlyWarning, type Origin, type Outlook, type Telegram } from './telegram.ts'

/** The agency's fixed remarks on a tsunami. Where a telegram has several, the gravest counts. */
const REMARKS: [RegExp, Outlook][] = [
  [/津波(警報|注意報)[^。]{0,40}を発表中/, 'issued'],
  [/津波の有無[^。]{0,20}調査中|今後の情報に注意|津波が発生するおそれ/, 'checking'],
  [/若干の海面変動|海面変動が続く/, 'forecast'],
  [/(地震による|日本への)津波の(心配|影響)はありません/, 'none'],
  [/津波発生の可能性があります/, 'possible'],
]

/** The fields of a report that come from a telegram's hypocentre and intensities. */
export function describeQuake(
  telegram: Telegram,
  context: GeneratorContext,
  catalog: string,
): Partial<Report> {
  const { origin, shaking, time } = telegram
  const { lat, lon, depthKm, magnitude, assumed, distant } = origin ?? {}
  const place = origin?.place && localName(origin.place, context.locale)
  const fields: Partial<Report> = {
    ...headingOf(telegram, context),
    location: place ?? listPlaces(context, localNames(context, shaking?.areas)),
    properties: [
      ...shakingOf(telegram, context),
      ...(origin ? measuresOf(origin, context) : []),
      ...outlookOf(telegram, context),
    ],
    areas: regionAreas(telegram, context),
  }
  if (lat !== undefined && lon !== undefined) {
    fields.location = context.nameLocation({ lat, lon, name: place })
    // Even an assumed position, which is a station's, tells a rule on places where it is shaking.
    fields.geometry = { type: 'Point', coordinates: [lon, lat] }
    if (time && !assumed) fields.hypocenter = { catalog, time, lat, lon, depthKm, magnitude }
  }
  if (fields.location) fields.locationSpecificity = place && !distant && !assumed ? 2 : 1
  return fields
}

function headingOf(
  { type, origin, warning, text = '' }: Telegram,
  { t }: GeneratorContext,
): Partial<Report> {
  if (isEarlyWarning(type)) {
    return warning
      ? { title: t('VXSE43'), level: 'warning', instruction: t('advice.shaking') }
      : { level: 'advisory' }
  }
  if (type !== 'VXSE53' || !origin?.distant) return {}
  // An eruption abroad is sent as a quake. Only the comment says what it is.
  return origin.magnitude === undefined && text.includes('噴火')
    ? { title: t('distantEruption'), hazard: 'volcano' }
    : { title: t('distantQuake') }
}

function shakingOf({ type, shaking }: Telegram, context: GeneratorContext): Property[] {
  if (!shaking) return []
  const { t, number } = context
  const { intensity, orMore, areas, longPeriodClass: value } = shaking
  const strongest = intensityProperty(context, 'jma', intensity, { orMore })
  if (isEarlyWarning(type)) {
    return [
      { ...strongest, label: t('expectedIntensity') },
      ...placesProperty(context, 'areas.warned', t('warnedAreas'), areas),
    ]
  }
  if (value === undefined) return [strongest]
  return [{ type: 'long-period', label: t('longPeriod'), value, text: number(value) }, strongest]
}

/**
 * Whether a tsunami is feared. It has the type of a tsunami warning's grade, so that in a group's
 * summary the warning and its lifting take its place.
 */
function outlookOf({ type, outlook, text = '' }: Telegram, { t }: GeneratorContext): Property[] {
  if (!/^VXSE5[123]$/.test(type)) return []
  const value = outlook ?? REMARKS.find(([words]) => words.test(text))?.[1]
  return value ? [{ type: 'tsunami', label: t('tsunami'), value, text: t(`outlook.${value}`) }] : []
}

function measuresOf(origin: Origin, context: GeneratorContext): Property[] {
  const { magnitude, magnitudeType: type, depthKm } = origin
  if (origin.assumed) return [magnitudeProperty(context, undefined)]
  const depth = depthProperty(context, depthKm)
  return [
    origin.aboveEight
      ? magnitudeProperty(context, 8, { above: true })
      : magnitudeProperty(context, magnitude, { type }),
    depthKm === 0 ? { ...depth, text: context.t('veryShallow') } : depth,
  ]
}
