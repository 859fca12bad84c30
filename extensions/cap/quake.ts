import type { Hypocenter } from '../sdk/index.ts'
import { parameters, timeIfAny, type CapAlert } from './alert.ts'
import { centreOf } from './shapes.ts'

/** The quake that an alert is about, as far as it tells. */
export interface AlertQuake extends Partial<Omit<Hypocenter, 'catalog'>> {
  magnitudeType?: string
}

/**
 * CAP has no place for a quake, so each sender has parameters of its own: those of tsunami.gov,
 * the USGS, GeoNet, GDACS and Taiwan are known. A notice of a quake draws its circle round the epicentre.
 */
export function quakeOf({ infos, shapes }: CapAlert, hazard: string): AlertQuake | undefined {
  if (hazard !== 'earthquake' && hazard !== 'tsunami') return undefined
  const first = (...names: string[]): string | undefined =>
    names.flatMap((name) => parameters(infos, name))[0]
  const component = (name: string): string | undefined =>
    first('hazardcomponents')?.split(`${name}=`)[1]
  const described = first('EventMagnitudeDescription')
  const magnitude = numberIn(
    first('EventPreliminaryMagnitude', 'EventMagnitude', 'Magnitude') ??
      described?.normalize('NFKC').replace(/^\D+/, '') ??
      component('magnitude'),
  )
  const given = first('EventLatLon')
    ?.split(/[\s,]+/)
    .map(numberIn)
  if (magnitude === undefined && !given) return undefined

  const isNotice = hazard === 'earthquake'
  const [lon, lat] = given ? [given[1], given[0]] : (isNotice && centreOf(shapes[0])) || []
  const located =
    Math.abs(lat ?? NaN) <= 90 && Math.abs(lon ?? NaN) <= 180 && (lat !== 0 || lon !== 0)
  const depth = first('EventDepth', 'Depth') ?? component('depth')
  const depthValue = numberIn(depth)
  return {
    time:
      timeIfAny(first('EventOriginTime', 'EventTime', 'fromdate')) ??
      (isNotice ? infos[0]?.onset : undefined),
    ...(located && { lat, lon }),
    depthKm:
      depthValue && /^[\d. ]+mi/i.test(depth ?? '') ? Math.round(depthValue * 1.609) : depthValue,
    magnitude,
    magnitudeType:
      first('EventPreliminaryMagnitudeType') ?? (described?.includes('芮氏') ? 'ML' : undefined),
  }
}

function numberIn(text: string | undefined): number | undefined {
  const value = Number.parseFloat(text ?? '')
  return Number.isFinite(value) ? value : undefined
}
