import { intensityValue } from '../jma/relay.ts'
import { intensityProperty, quakeReport } from '../sdk/index.ts'
import type { Area, GeneratorContext, Quake, Report } from '../sdk/index.ts'
import { county } from './areas.ts'
import type { CwaEvent, CwaQuake } from './decode.ts'
import { intensityOrder, stepOf } from './scale.ts'

/** The fields that earthquake reports and tsunami bulletins fill in alike. */
export function issuerOf(event: CwaEvent): Pick<Report, 'authority'> & Partial<Report> {
  return {
    authority: 'CWA',
    timeZone: 'Asia/Taipei',
    description: event.ReportContent,
    url: event.Web,
    issuedAt: event.IssueTime,
  }
}

export function quakeOf({ EarthquakeInfo: info }: CwaEvent, catalog: string): Quake {
  const {
    Location: place,
    EpicenterLatitude: lat,
    EpicenterLongitude: east,
  } = info?.Epicenter ?? {}
  const { MagnitudeType: type, MagnitudeValue: magnitude } = info?.EarthquakeMagnitude ?? {}
  return {
    catalog,
    time: info?.OriginTime,
    lat,
    lon: east !== undefined && east > 180 ? Number((east - 360).toFixed(6)) : east,
    depthKm: info?.FocalDepth,
    magnitude,
    magnitudeType: type === '芮氏規模' ? 'ML' : type,
    // The short name, where there is one, follows a bearing and a distance.
    place: /[(（]位於([^)）]{1,100})/.exec(place ?? '')?.[1] ?? place?.replace(/\s+/g, ' '),
  }
}

export function onQuake(event: CwaQuake, context: GeneratorContext): Report {
  const { EarthquakeNo: number = 0, EarthquakeInfo: info } = event
  const [top = ''] = event.intensities.toSorted((a, b) => intensityOrder(b) - intensityOrder(a))
  const strongest = stepOf(top)
  return quakeReport(context, quakeOf(event, 'cwa'), {
    ...issuerOf(event),
    locationSpecificity: 3,
    // Every small quake of a year has the same number, which ends in 000.
    unitKeys: [{ type: 'cwa', id: number % 1_000 === 0 ? info.OriginTime : String(number) }],
    // One quake can be in both datasets, with a number in only one.
    groupKeys: [{ type: 'cwa-origin', id: info.OriginTime }],
    properties: strongest ? [intensityProperty(context, 'cwa', strongest)] : undefined,
    areas: countiesOf(event, context),
  })
}

function countiesOf({ counties = [] }: CwaQuake, context: GeneratorContext): Area[] | undefined {
  const areas = counties.flatMap(({ name, intensity }): Area[] => {
    const text = stepOf(intensity)
    if (text === undefined) return []
    return [
      {
        ...county(name, context),
        severity: context.severity('cwa', text),
        intensity: { scale: 'cwa', basis: 'observed', value: intensityValue(text), text },
      },
    ]
  })
  return areas.length > 0 ? areas : undefined
}
