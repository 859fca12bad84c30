import { depthProperty, intensityProperty, magnitudeProperty } from '../sdk/index.ts'
import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import { listPlaces, placesProperty } from './places.ts'
import { isEarlyWarning, type Origin, type Telegram } from './telegram.ts'

/** The fields of a report that come from a telegram's hypocentre and intensities. */
export function describeQuake(
  telegram: Telegram,
  context: GeneratorContext,
  catalog: string,
): Partial<Report> {
  const { origin, shaking, time } = telegram
  const { place, lat, lon, depthKm, magnitude, assumed, distant } = origin ?? {}
  const fields: Partial<Report> = {
    ...headingOf(telegram, context),
    location: place ?? listPlaces(context, shaking?.areas),
    properties: [...shakingOf(telegram, context), ...(origin ? measuresOf(origin, context) : [])],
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
  if (isEarlyWarning(type) && warning) return { title: t('VXSE43') }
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
