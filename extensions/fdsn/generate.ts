import { quakeReport, type GeneratorContext, type Property, type Report } from '../sdk/index.ts'
import { knownAgency } from './agencies.ts'
import type { FdsnEvent } from './event.ts'
import { isWithdrawn, kindOf, typeInPlace } from './kinds.ts'
import type { FdsnOptions } from './options.ts'

export const messages = {
  en: {
    name: 'FDSN event service',
    agency: 'Solution by',
    review: 'Review',
    automatic: 'automatic',
    manual: 'reviewed',
  },
  ja: {
    name: 'FDSN 地震情報サービス',
    agency: '震源決定機関',
    review: '精査',
    automatic: '自動処理',
    manual: '精査済み',
  },
  'zh-Hans': {
    name: 'FDSN 地震目录服务',
    agency: '测定机构',
    review: '审核',
    automatic: '自动测定',
    manual: '已审核',
  },
  'zh-Hant': {
    name: 'FDSN 地震目錄服務',
    agency: '測定機構',
    review: '審核',
    automatic: '自動測定',
    manual: '已審核',
  },
}

export function generate(event: FdsnEvent, context: GeneratorContext<FdsnOptions>): Report {
  const { preset, agency: named, url } = context.options
  const agency = named ?? preset ?? event.agency ?? hostOf(url) ?? 'FDSN'
  const known = knownAgency(agency.toLowerCase())
  // Apart from the catalogs of `usgs`, `emsc` and `geonet`, so that their copies of an event can join.
  const catalog = `fdsn:${agency.toLowerCase()}`
  // A Flinn-Engdahl region may be given by its number, which tells a reader nothing.
  const place = /^\d+$/.test(event.place ?? '') ? undefined : event.place
  return quakeReport(
    context,
    {
      ...(!isPlaceholder(event) && event),
      place,
      catalog,
      kind: kindOf(event.type ?? typeInPlace(place)),
      deleted: isWithdrawn(event.type) || event.status === 'rejected',
    },
    {
      authority: known?.name ?? agency,
      timeZone: known?.timeZone,
      // Agencies name a region ("Banda Sea"), or give the way from a town ("4 km S Campotosto").
      locationSpecificity: /\d ?km\b/.test(event.place ?? '') ? 3 : 1,
      issuedAt: event.updated,
      unitKeys: [{ type: 'fdsn', id: `${agency.toLowerCase()}/${event.id}` }],
      properties: creditsOf(event, context),
    },
  )
}

function hostOf(url: string | undefined): string | undefined {
  return url !== undefined && URL.canParse(url) ? new URL(url).host : undefined
}

/** An origin of nothing but zeros was never worked out, and its time is no better than the rest. */
function isPlaceholder({ lat, lon, depthKm, magnitude }: FdsnEvent): boolean {
  return lat === 0 && lon === 0 && !depthKm && !magnitude
}

function creditsOf({ author, mode }: FdsnEvent, { t }: GeneratorContext): Property[] {
  const credits: Property[] = []
  if (mode === 'automatic' || mode === 'manual') {
    credits.push({ type: 'review', label: t('review'), value: mode, text: t(mode) })
  }
  if (author) credits.push({ type: 'agency', label: t('agency'), value: author, text: author })
  return credits
}
