import { intensityOrder } from './scale.ts'
import { loose, readEach, readJson, readTime, validate, z, type Decoded } from '../sdk/index.ts'

/** Until 2025 times had no offset. */
const TAIWAN = '+08:00'

const time = z.string().transform((text, context) => {
  try {
    return readTime(text, TAIWAN)
  } catch (error) {
    context.addIssue((error as Error).message)
    return z.NEVER
  }
})

const word = z.union(
  [z.string().trim().min(1), z.number().transform(String)],
  'must be a number or a text',
)

/** The rows that fit. A lone row may come without its list. */
function listOf<Row>(row: z.ZodType<Row>): z.ZodType<Row[]> {
  return z
    .unknown()
    .optional()
    .transform((rows) => [rows].flat().flatMap((each) => row.safeParse(each).data ?? []))
}

const info = z.object({
  OriginTime: time,
  FocalDepth: loose.number(),
  Epicenter: loose.value(
    z.object({
      Location: loose.text(),
      EpicenterLatitude: loose.number(-90, 90),
      EpicenterLongitude: loose.number(-180, 360),
    }),
  ),
  EarthquakeMagnitude: loose.value(
    z.object({ MagnitudeType: loose.text(), MagnitudeValue: loose.number() }),
  ),
})

const common = {
  IssueTime: loose.value(time),
  ReportContent: loose.text(),
  Web: loose.value(z.string().regex(/^https?:\/\//)),
}

const quake = z.object({
  ...common,
  EarthquakeNo: loose.number(),
  EarthquakeInfo: info,
  Intensity: loose.value(
    z.object({ ShakingArea: listOf(z.object({ CountyName: loose.text(), AreaIntensity: word })) }),
  ),
})

const tsunami = z.object({
  ...common,
  TsunamiNo: word,
  ReportNo: loose.value(word),
  ReportType: loose.text(),
  ValidTime: loose.value(z.object({ EndTime: time })),
  EarthquakeInfo: loose.value(info.extend({ OriginTime: loose.value(time) })),
  TsunamiWave: loose.value(
    z.object({
      WarningArea: listOf(
        z.object({
          AreaName: loose.text(),
          WaveHeight: loose.text(),
          ArrivalTime: loose.value(time),
        }),
      ),
      TsuStation: listOf(z.object({ StationName: loose.text(), WaveHeight: loose.text() })),
    }),
  ),
})

/** An earthquake report, with the distinct intensities of its areas in place of their stations. */
export type CwaQuake = Omit<z.output<typeof quake>, 'Intensity'> & {
  kind: 'quake'
  intensities: string[]
  /** Absent from the events that earlier releases stored. */
  counties?: { name: string; intensity: string }[]
}
export type CwaTsunami = z.output<typeof tsunami> & { kind: 'tsunami' }
export type CwaEvent = CwaQuake | CwaTsunami

type Body = { success?: unknown; records?: { Earthquake?: unknown; Tsunami?: unknown } | null }

/** Reads an answer from any of the three datasets. */
export function* decode(message: Uint8Array): Generator<Decoded<CwaEvent>> {
  const { success, records } = (readJson(message) ?? {}) as Body
  // What else a refusal says is left out, as it may quote the key.
  if (success === 'false' || success === false) {
    throw new Error('the service refused the request; check the key and its quota')
  }
  const { Earthquake: quakes, Tsunami: bulletins } = records ?? {}
  if (!Array.isArray(quakes) && !Array.isArray(bulletins)) {
    throw new Error('this is not CWA data: it has no list records.Earthquake or records.Tsunami')
  }
  if (Array.isArray(quakes)) yield* readEach(quakes, readQuake)
  if (Array.isArray(bulletins)) {
    yield* readEach(bulletins, (item): CwaEvent => ({
      kind: 'tsunami',
      ...validate(tsunami, item),
    }))
  }
}

function readQuake(item: unknown): CwaEvent {
  const { Intensity, ...rest } = validate(quake, item)
  const intensities = new Set(Intensity?.ShakingArea.map((area) => area.AreaIntensity))
  // Rows that sum up an intensity name several counties, or repeat one.
  const counties = new Map(
    Intensity?.ShakingArea.flatMap(({ CountyName = '', AreaIntensity: intensity }) =>
      CountyName.split('、').map(
        (name) => [name.trim(), { name: name.trim(), intensity }] as const,
      ),
    ).sort(([, a], [, b]) => intensityOrder(a.intensity) - intensityOrder(b.intensity)),
  )
  counties.delete('')
  return {
    kind: 'quake',
    ...rest,
    intensities: [...intensities].sort(),
    counties: [...counties.values()].reverse(),
  }
}
