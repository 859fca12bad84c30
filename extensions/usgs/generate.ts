import { intensityProperty, quakeReport, readTime } from '../sdk/index.ts'
import type { GeneratorContext, Property, Report } from '../sdk/index.ts'
import type { UsgsEvent } from './event.ts'

export const messages = {
  en: {
    name: 'U.S. Geological Survey',
    impact: 'Expected impact (PAGER)',
    green: 'green',
    yellow: 'yellow',
    orange: 'orange',
    red: 'red',
  },
  ja: {
    name: '米国地質調査所',
    impact: '被害予測（PAGER）',
    green: '緑',
    yellow: '黄',
    orange: '橙',
    red: '赤',
  },
  'zh-Hans': {
    name: '美国地质调查局',
    impact: '影响评估（PAGER）',
    green: '绿色',
    yellow: '黄色',
    orange: '橙色',
    red: '红色',
  },
  'zh-Hant': {
    name: '美國地質調查局',
    impact: '災損評估（PAGER）',
    green: '綠色',
    yellow: '黃色',
    orange: '橙色',
    red: '紅色',
  },
}

const PAGER_COLOURS = ['green', 'yellow', 'orange', 'red']

/** The feature's `tsunami` flag is left out: it marks a region, and is no warning. */
export function generate(
  { id, properties: event, geometry }: UsgsEvent,
  context: GeneratorContext,
): Report {
  const [lon, lat, depthKm] = geometry?.coordinates ?? []
  // The id changes when another network's solution is preferred. The old one stays among `ids`.
  const aliases =
    event.ids
      ?.split(',')
      .filter((alias) => alias && alias !== id)
      .sort() ?? []
  return quakeReport(
    context,
    {
      catalog: 'usgs',
      time: readTime(event.time),
      lat: lat ?? undefined,
      lon: lon ?? undefined,
      depthKm: depthKm ?? undefined,
      magnitude: event.mag ?? undefined,
      magnitudeType: event.magType ?? undefined,
      place: event.place ?? undefined,
      kind: event.type && event.type !== 'earthquake' ? event.type : undefined,
      deleted: event.status?.toLowerCase() === 'deleted',
    },
    {
      authority: 'USGS',
      locationSpecificity: 3,
      url: event.url?.startsWith('http') ? event.url : undefined,
      issuedAt: readTime(event.updated),
      unitKeys: [aliases.length > 0 ? { type: 'usgs', id, aliases } : { type: 'usgs', id }],
      properties: effectsOf(event, context),
    },
  )
}

function effectsOf(
  { mmi, cdi, alert }: UsgsEvent['properties'],
  context: GeneratorContext,
): Property[] {
  const effects: Property[] = []
  const intensity = mmi || cdi
  if (intensity) effects.push(intensityProperty(context, 'mmi', intensity))
  if (alert) {
    const text = PAGER_COLOURS.includes(alert) ? context.t(alert) : alert
    effects.push({ type: 'impact', label: context.t('impact'), value: alert, text })
  }
  return effects
}
