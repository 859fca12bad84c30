import { quakeReport, readTime, type GeneratorContext, type Report } from '../sdk/index.ts'
import { kindOf } from '../fdsn/kinds.ts'
import type { EmscEvent } from './decode.ts'

export const messages = {
  en: { name: 'European-Mediterranean Seismological Centre', agency: 'Solution by' },
  ja: { name: '欧州地中海地震学センター', agency: '震源決定機関' },
  'zh-Hans': { name: '欧洲-地中海地震中心', agency: '测定机构' },
  'zh-Hant': { name: '歐洲－地中海地震中心', agency: '測定機構' },
}

export function generate(event: EmscEvent, context: GeneratorContext): Report {
  const { unid, time, lastupdate, evtype, auth } = event
  return quakeReport(
    context,
    {
      catalog: 'emsc',
      time: time === undefined ? undefined : readTime(time),
      lat: event.lat,
      lon: event.lon,
      depthKm: event.depth ?? undefined,
      magnitude: event.mag ?? undefined,
      magnitudeType: event.magtype ?? undefined,
      place: event.flynn_region ?? undefined,
      kind: kindOf(evtype ?? undefined),
      deleted: event.deleted,
    },
    {
      authority: 'EMSC',
      locationSpecificity: 1,
      issuedAt: lastupdate === undefined ? undefined : readTime(lastupdate),
      // The agency is no part of the key: it changes between revisions, and a deletion has none.
      unitKeys: [{ type: 'emsc', id: unid }],
      properties: auth
        ? [{ type: 'agency', label: context.t('agency'), value: auth, text: auth }]
        : undefined,
    },
  )
}
