/** Reads the parts of a telegram's body. Each function gives `undefined` where its part is absent. */
import type { XmlElement } from '../sdk/index.ts'
import {
  arrivalOf,
  forecastOf,
  greatestHeight,
  heightOf,
  highestGrade,
  intensityOf,
} from './scales.ts'
import { intensityRank, japanTime, numberOf } from './scales.ts'
import { isEarlyWarning } from './telegram.ts'
import type { Grade, Height, Origin, Region, Shaking, Tsunami, Volcano } from './telegram.ts'

const GRADE_BY_CODE = new Map<string | undefined, Grade>([
  ['00', 'none'],
  ['50', 'none'],
  ['60', 'none'],
  ['71', 'forecast'],
  ['72', 'forecast'],
  ['73', 'forecast'],
  ['62', 'advisory'],
  ['51', 'warning'],
  ['52', 'major'],
  ['53', 'major'],
])

/** Of several quakes behind a tsunami, the first. */
export function readOrigin(root: XmlElement, type: string): Origin | undefined {
  const quake = root.first('Body/Earthquake')
  if (!quake) return undefined
  const area = quake.first('Hypocenter/Area')
  // Where there is a second coordinate, it is the finer one.
  const position = area
    ?.all('Coordinate')
    .map(positionOf)
    .findLast((each) => each !== undefined)
  const measure = quake.first('Magnitude')
  const magnitude = numberOf(measure?.content)
  const aboveEight = /8を超える/.test(measure?.attributes.description?.normalize('NFKC') ?? '')
  // An early warning that is set off by one station's level of shaking has no magnitude.
  const assumed =
    quake.text('Condition')?.includes('仮定') ||
    (isEarlyWarning(type) && magnitude === undefined && !aboveEight)
  return {
    place: area?.text('DetailedName') ?? area?.text('Name'),
    lat: position?.lat,
    lon: position?.lon,
    depthKm: position?.heightM === undefined ? undefined : Math.abs(position.heightM) / 1_000,
    magnitude,
    magnitudeType: measure?.attributes.type,
    aboveEight: aboveEight || undefined,
    assumed: assumed || undefined,
    distant: root.text('Head/Title')?.includes('遠地') || undefined,
  }
}

export function readShaking(root: XmlElement): Shaking | undefined {
  const forecast = root.first('Body/Intensity/Forecast')
  if (forecast) {
    const [from, to] = [forecast.text('ForecastInt/From'), forecast.text('ForecastInt/To')]
    return {
      intensity: intensityOf(to) ?? intensityOf(from),
      orMore: to === 'over' || undefined,
      areas: namesOf(warnedAreas(root)),
      regions: forecast.all('Pref/Area').map(forecastRegion),
    }
  }
  const observed = root.first('Body/Intensity/Observation')
  if (!observed) return undefined
  const intensity = intensityOf(observed.text('MaxInt'))
  const areas = observed.all('Pref/Area')
  return {
    intensity,
    orMore: isUnderstated(intensity, areas) || undefined,
    areas: namesOf(areas.filter((area) => intensityOf(area.text('MaxInt')) === intensity)),
    regions: areas.map(observedRegion),
    longPeriodClass: numberOf(observed.text('MaxLgInt')),
  }
}

export function warnedAreas(root: XmlElement): XmlElement[] {
  return root.all('Body/Intensity/Forecast/Pref/Area').filter(isWarned)
}

/** Kind codes from 10 are warnings, and those below are forecasts. */
function isWarned(area: XmlElement): boolean {
  return area.text('Category/Kind/Code')?.startsWith('1') ?? false
}

function forecastRegion(area: XmlElement): Region {
  const [from, to] = [area.text('ForecastInt/From'), area.text('ForecastInt/To')]
  return {
    ...codeAndName(area),
    ...forecastOf(intensityOf(from), intensityOf(to)),
    warned: isWarned(area) || undefined,
    // With the PLUM method (kind codes that end in 9) the time is that of the forecast itself.
    arrivesAt: area.text('Category/Kind/Code')?.endsWith('9')
      ? undefined
      : japanTime(area.text('ArrivalTime')),
  }
}

function observedRegion(area: XmlElement): Region {
  const intensity = intensityOf(area.text('MaxInt'))
  return isUnderstated(intensity, [area])
    ? { ...codeAndName(area), intensity: '5-', orMore: true }
    : { ...codeAndName(area), intensity }
}

/** A town that has not been heard from is thought to have had 5- or more. */
function isUnderstated(intensity: string | undefined, areas: XmlElement[]): boolean {
  return (
    intensityRank(intensity) < intensityRank('5-') &&
    areas.some((area) =>
      area.all('City/Condition').some(({ content }) => content.includes('未入電')),
    )
  )
}

function codeAndName(area: XmlElement | undefined): { code?: string; name: string } {
  const code = area?.text('Code')
  return { code, name: area?.text('Name') ?? code ?? '' }
}

export function readTsunami(root: XmlElement, type: string): Tsunami | undefined {
  if (type !== 'VTSE41') {
    // The grades that these repeat are left out: they would outlive the warning's lifting.
    const stations = root.all('Body/Tsunami/Observation/Item/Station')
    const height = greatestHeight(stations.map((each) => heightAt(each, each.text('Name'))))
    return height && { coasts: [], height }
  }
  const items = root.all('Body/Tsunami/Forecast/Item')
  // Taken in, it would replace a warning and say nothing in its place.
  if (items.length === 0) throw new Error('the tsunami warning names no coast')
  const coasts = items.map((item) => {
    const last = item.first('Category/LastKind')
    return {
      ...codeAndName(item.first('Area')),
      grade: gradeOf(item.first('Category/Kind')),
      before: last && gradeOf(last),
      height: heightAt(item),
      arrivesAt: japanTime(item.text('FirstHeight/ArrivalTime')),
      arrival: arrivalOf(item.text('FirstHeight/Condition')),
    }
  })
  return {
    coasts,
    before: highestGrade(coasts.flatMap(({ before }) => before ?? [])),
    height: greatestHeight(coasts.map(({ height }) => height)),
  }
}

/** The first block is about volcanoes, and the others about the towns near them. */
export function readVolcanoes(root: XmlElement): Volcano[] | undefined {
  return root
    .first('Body/VolcanoInfo')
    ?.all('Item')
    .flatMap((item) =>
      item.all('Areas/Area').map((area) => {
        const { lat, lon } = positionOf(area.first('Coordinate')) ?? {}
        const kind = { code: item.text('Kind/Code'), name: item.text('Kind/Name') }
        return { code: area.text('Code'), name: area.text('Name'), lat, lon, kind }
      }),
    )
}

/** The second block is about towns. One whose warning ends is kept only when no warning is left. */
export function readTowns(root: XmlElement): string[] | undefined {
  const items = root.all('Body/VolcanoInfo')[1]?.all('Item')
  const warned = items?.filter((item) => !/解除|予報/.test(item.text('Kind/Name') ?? ''))
  return (warned?.length ? warned : items)?.flatMap((item) =>
    item.all('Areas/Area').flatMap((area) => area.text('Code') ?? []),
  )
}

function gradeOf(kind: XmlElement | undefined): Grade {
  const name = kind?.text('Name') ?? ''
  return (
    GRADE_BY_CODE.get(kind?.text('Code')) ??
    (/解除|なし/.test(name) ? 'none' : name.startsWith('津波予報') ? 'forecast' : 'unknown')
  )
}

function heightAt(parent: XmlElement, station?: string): Height | undefined {
  const element = parent.first('MaxHeight/TsunamiHeight')
  const { description = '', condition = '' } = element?.attributes ?? {}
  const height = heightOf(numberOf(element?.content), description + condition)
  return height && { ...height, station }
}

function namesOf(areas: XmlElement[]): string[] {
  return areas.flatMap((area) => area.text('Name') ?? [])
}

/**
 * Reads ISO 6709, such as `+37.5+137.3-20000/`. The Tokyo datum of older telegrams is not
 * converted: it is some 400 m off, in positions that are given to 10 km.
 */
function positionOf(
  coordinate: XmlElement | undefined,
): { lat: number; lon: number; heightM: number | undefined } | undefined {
  const [, north, east, height] =
    /^([-+][\d.]+)([-+][\d.]+)([-+][\d.]+)?/.exec(coordinate?.content ?? '') ?? []
  if (north === undefined || east === undefined) return undefined
  const inMinutes = /^[-+]\d{3}/.test(north)
  const [lat, lon] = [degreesOf(north, inMinutes), degreesOf(east, inMinutes)]
  const isOnEarth = Math.abs(lat) <= 90 && Math.abs(lon) <= 180
  return isOnEarth ? { lat, lon, heightM: numberOf(height) } : undefined
}

function degreesOf(text: string, inMinutes: boolean): number {
  const value = Number(text)
  if (!inMinutes) return value
  return Number((Math.trunc(value / 100) + (value % 100) / 60).toFixed(4))
}
