import type { Area, GeneratorContext } from '../sdk/index.ts'
import { identify } from './places.ts'
import { intensityValue } from './scales.ts'
import { isEarlyWarning, type Region, type Telegram } from './telegram.ts'

/** The regions for which a telegram observes or forecasts shaking. */
export function regionAreas(telegram: Telegram, context: GeneratorContext): Area[] | undefined {
  const { type, shaking, warning } = telegram
  const basis = isEarlyWarning(type) ? 'forecast' : 'observed'
  const areas = shaking?.regions?.map((region): Area => {
    const { intensity, arrivesAt, warned } = region
    const area = identify(context, 'jma.region', region)
    if (intensity !== undefined) {
      const [value, text] = [intensityValue(intensity), rangeOf(region, intensity, context)]
      area.intensity = { scale: 'jma', basis, value, text, arrivesAt }
      area.severity = context.severity('jma', intensity)
    }
    if (basis === 'forecast') {
      area.level = warned ? 'warning' : 'advisory'
      // A public warning also lists regions for which it is only a forecast.
      if (warning && !warned) area.title = context.t('VXSE44')
    }
    return area
  })
  return areas?.length ? areas : undefined
}

function rangeOf({ from, orMore }: Region, to: string, { t }: GeneratorContext): string {
  if (orMore) return t('atLeast', { value: to })
  return from === undefined || from === to ? to : t('range', { from, to })
}
