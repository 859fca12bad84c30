import { quakeReport } from '../sdk/index.ts'
import type { Area, GeneratorContext, KeyType, Property, Report } from '../sdk/index.ts'
import { coast } from './areas.ts'
import type { CwaTsunami } from './decode.ts'
import { issuerOf, quakeOf } from './quake.ts'

type Role = 'forecast' | 'observation' | 'lifting'
type Grade = 'none' | 'information' | 'watch' | 'warning'

/** How long bulletins are valid, for one that does not say. */
const VALID_MS = 8 * 3_600_000

/**
 * Observations replace only observations, so that the warning stays. A lifting replaces everything,
 * and gives way to a later forecast.
 */
export const tsunamiKey: KeyType = {
  isCoveredBy: ({ data: role }, { data: other }, same) =>
    same && (other === role || other === 'lifting' || (role === 'lifting' && other === 'forecast')),
  // A lifting must not lose to its warning for want of a number.
  compareRevisions: (a, b) => Number(isUnnumberedLifting(a)) - Number(isUnnumberedLifting(b)),
}

function isUnnumberedLifting({ lifted, revision }: Report): boolean {
  return lifted === true && revision?.serial === undefined
}

export function onTsunami(event: CwaTsunami, context: GeneratorContext): Report {
  const { t, severity } = context
  const { role, grade } = classify(event)
  const { WarningArea: areas = [], TsuStation: stations = [] } = event.TsunamiWave ?? {}
  const serial = /\d{1,6}/.exec(event.ReportNo?.normalize('NFKC') ?? '')?.[0]
  const inForce = grade === 'warning' || grade === 'watch'
  const until = event.ValidTime?.EndTime ?? defaultEnd(event)
  const lifted = role === 'lifting'

  // The hypocentre is often another centre's, so it must be free to join CWA's own report.
  const report = quakeReport(context, quakeOf(event, 'cwa-tsunami'), {
    ...issuerOf(event),
    title: t(`title.${lifted ? 'warning' : role === 'observation' ? role : grade}`),
    hazard: 'tsunami',
    level: grade === 'warning' || grade === 'watch' ? grade : 'statement',
    locationSpecificity: 1,
    predicate: lifted ? t('lifted') : undefined,
    lifted: lifted || undefined,
    invalidatedAt: inForce ? until : undefined,
    endAssumed: (inForce && until !== undefined && !event.ValidTime) || undefined,
    areas: inForce ? coastsOf(event, grade, context) : undefined,
    openEnded: (inForce && until === undefined) || undefined,
    revision: serial === undefined ? undefined : { serial: Number(serial) },
    unitKeys: [{ type: 'cwa-tsunami', id: event.TsunamiNo, data: role }],
  })
  report.properties = [
    {
      type: 'tsunami',
      label: t('status'),
      value: grade,
      text: t(`grade.${grade}`),
      severity: severity('tsunami', grade),
    },
    ...highest(
      context,
      'forecast',
      areas.map((area) => [area.WaveHeight, area.AreaName && coast(area.AreaName, context).name]),
    ),
    ...highest(
      context,
      'observed',
      stations.map((site) => [site.WaveHeight, site.StationName]),
    ),
    ...(report.properties ?? []),
  ]
  return report
}

/** Waves above 3 m, the agency's highest band, rate like a major warning. */
function coastsOf({ TsunamiWave }: CwaTsunami, grade: Grade, context: GeneratorContext): Area[] {
  const { t, severity } = context
  const rows = TsunamiWave?.WarningArea ?? []
  if (rows.length === 0) return [coast(undefined, context)]
  return rows.map(({ AreaName: name, WaveHeight: height, ArrivalTime: arrival }) => {
    const { value, text, rank } = readHeight(height, context)
    const properties: Property[] = []
    if (height) properties.push({ type: 'height.expected', label: t('expected'), value, text })
    if (arrival) {
      const time = new Date(Date.parse(arrival) + 8 * 3_600_000).toISOString().slice(11, 16)
      const shown = t('taiwanTime', { time })
      properties.push({ type: 'arrival', label: t('arrival'), value: arrival, text: shown })
    }
    const rated = severity('tsunami', grade === 'warning' && rank > 3 ? 'major' : grade)
    return { ...coast(name, context), severity: rated, properties }
  })
}

/** A lifting is still red, has an end in the future, and has the word for warning in its type. */
function classify({ ReportType: type = '', TsunamiWave: wave }: CwaTsunami): {
  role: Role
  grade: Grade
} {
  if (type.includes('解除')) return { role: 'lifting', grade: 'none' }
  const forecasts = (wave?.WarningArea.length ?? 0) > 0
  const observes = (wave?.TsuStation.length ?? 0) > 0
  const named = type === '海嘯警報' ? 'warning' : type === '海嘯警訊' ? 'watch' : undefined
  if (observes && !(named && forecasts)) return { role: 'observation', grade: 'information' }
  return { role: 'forecast', grade: named ?? (forecasts ? 'watch' : 'information') }
}

function defaultEnd({ IssueTime: issued }: CwaTsunami): string | undefined {
  return issued && new Date(Date.parse(issued) + VALID_MS).toISOString()
}

/** The greatest of some heights, in metres, with its place. */
function highest(
  context: GeneratorContext,
  kind: 'forecast' | 'observed',
  rows: [height: string | undefined, place: string | undefined][],
): Property[] {
  const [top] = rows
    .map(([height, place]) => ({ ...readHeight(height, context), condition: place }))
    .sort((a, b) => b.rank - a.rank)
  if (!top) return []
  const { value, text, condition } = top
  return [{ type: `tsunami.${kind}`, label: context.t(kind), value, text, condition }]
}

/** Heights are text: `7公分`, or a band such as `0.3至1公尺`, `小於0.3公尺` or `大於3公尺`. */
function readHeight(
  height: string | undefined,
  { t, number }: GeneratorContext,
): { value: number | null; text: string; rank: number } {
  const text = height?.normalize('NFKC') ?? ''
  const perMetre = text.includes('公分') ? 100 : text.includes('公尺') ? 1 : undefined
  const figures = text.match(/\d{1,5}(\.\d+)?/g)?.slice(0, 2)
  if (!perMetre || !figures) return { value: null, text: height ?? t('unknown'), rank: -1 }

  const metres = figures.map((figure) => Number(figure) / perMetre)
  const value = Math.max(...metres)
  const plain = t('metres', { value: metres.map((each) => number(each)).join('–') })
  // "Above 3" outranks "1 to 3", which ends on the same figure.
  if (/大於|超過|以上/.test(text))
    return { value, text: t('above', { value: plain }), rank: value + 1e-3 }
  if (/小於|未達|以下/.test(text))
    return { value, text: t('below', { value: plain }), rank: value - 1e-3 }
  return { value, text: plain, rank: value }
}
