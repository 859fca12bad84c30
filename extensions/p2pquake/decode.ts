import { arrivalOf, forecastOf, greatestHeight, heightOf } from '../jma/relay.ts'
import { intensityRank, japanTime, numberOf } from '../jma/relay.ts'
import type { Grade, Origin, Outlook, Region, Shaking, Telegram } from '../jma/relay.ts'
import {
  loose,
  readEach,
  readJsonValues,
  readTime,
  validate,
  z,
  type Decoded,
} from '../sdk/index.ts'

const word = loose.text()
const number = loose.number()

const hypocenter = z
  .object({ name: word, latitude: number, longitude: number, depth: number, magnitude: number })
  .nullish()

const common = { test: loose.value(z.boolean()) }

const quakeRecord = z.object({
  ...common,
  issue: z.object({ time: z.string(), type: word, correct: word }),
  earthquake: z.object({
    time: z.string(),
    hypocenter,
    maxScale: number,
    domesticTsunami: word,
    foreignTsunami: word,
  }),
  points: z
    .array(z.object({ addr: word, pref: word, isArea: z.unknown().optional(), scale: number }))
    .catch([]),
  comments: z.object({ freeFormComment: word }).catch({}),
})

const tsunamiRecord = z.object({
  ...common,
  issue: z.object({ time: z.string() }),
  cancelled: z.boolean().nullish(),
  areas: z
    .array(
      z.object({
        name: word,
        grade: word,
        firstHeight: loose.value(z.object({ arrivalTime: word, condition: word })),
        immediate: loose.value(z.boolean()),
        maxHeight: loose.value(z.object({ value: number, description: word })),
      }),
    )
    .nullish(),
})

const warningRecord = z.object({
  ...common,
  issue: z.object({
    time: z.string(),
    eventId: z.union([z.string().min(1), z.int()]),
    serial: number,
  }),
  cancelled: z.boolean().nullish(),
  earthquake: z
    .object({ originTime: word, arrivalTime: word, condition: word, hypocenter })
    .nullish(),
  areas: z
    .array(
      z.object({
        name: word,
        kindCode: word,
        scaleFrom: number,
        scaleTo: number,
        arrivalTime: word,
      }),
    )
    .catch([]),
})

const READERS = new Map<number | undefined, (record: unknown) => Telegram | undefined>([
  [551, readQuake],
  [552, readTsunami],
  [556, readWarning],
])

const TYPES = new Map<string | undefined, string>([
  ['ScalePrompt', 'VXSE51'],
  ['Destination', 'VXSE52'],
  ['ScaleAndDestination', 'VXSE53'],
  ['DetailScale', 'VXSE53'],
  ['Foreign', 'VXSE53'],
])

/** Thought to be 5- or more, at a station that has not been heard from. */
const UNHEARD = 46

const INTENSITIES = new Map<number | undefined, string>([
  [0, '0'],
  [10, '1'],
  [20, '2'],
  [30, '3'],
  [40, '4'],
  [45, '5-'],
  [UNHEARD, '5-'],
  [50, '5+'],
  [55, '6-'],
  [60, '6+'],
  [70, '7'],
])

const GRADES = new Map<string | undefined, Grade>([
  ['MajorWarning', 'major'],
  ['Warning', 'warning'],
  ['Watch', 'advisory'],
])

const OUTLOOKS = new Map<string | undefined, Outlook>([
  ['None', 'none'],
  ['NonEffective', 'forecast'],
  ['Checking', 'checking'],
  ['Watch', 'issued'],
  ['Warning', 'issued'],
])

/** Reads socket frames and pages of history. Records that relay no telegram are skipped. */
export function* decode(message: Uint8Array): Generator<Decoded<Telegram>> {
  for (const item of readJsonValues(message)) {
    if (item instanceof Error) yield item
    else yield* readEach([item.value], readRecord, () => item.name ?? 'the record')
  }
}

function readRecord(record: unknown): Telegram | undefined {
  return READERS.get(codeOf(record))?.(record)
}

/** What the relay's converter writes has no code yet, and is told by its fields. */
function codeOf(record: unknown): number | undefined {
  const { code, issue, earthquake } = (record ?? {}) as Record<string, unknown>
  if (numberOf(code) !== undefined) return numberOf(code)
  if (typeof issue !== 'object' || !issue) throw new Error('this is not a P2PQuake record')
  return 'eventId' in issue ? 556 : earthquake ? 551 : 552
}

function readQuake(record: unknown): Telegram | undefined {
  const { issue, earthquake, points, comments, test } = validate(quakeRecord, record)
  const type = TYPES.get(issue.type)
  const origin = originOf(earthquake.hypocenter)
  const distant = issue.type === 'Foreign' || undefined
  const { maxScale } = earthquake
  const intensity = INTENSITIES.get(maxScale)
  // Telegrams that the relay cannot convert come with nothing but its marks for "unknown".
  if (!type && !origin && !intensity) return undefined
  const unheard = maxScale === UNHEARD || points.some(({ scale }) => scale === UNHEARD)
  const strongest = points.filter(({ scale }) => scale === maxScale)
  return {
    ...headOf(type ?? 'other', issue, test),
    amends: issue.correct && !/^(None|Unknown)$/.test(issue.correct) ? 'correction' : undefined,
    time: earthquake.time.startsWith('0001') ? undefined : readTime(earthquake.time, '+09:00'),
    text: comments.freeFormComment,
    outlook:
      OUTLOOKS.get(earthquake.domesticTsunami) ??
      (/^Warning|^Potential/.test(earthquake.foreignTsunami ?? '') ? 'possible' : undefined),
    origin: origin && { ...origin, distant },
    shaking:
      intensity === undefined
        ? undefined
        : {
            intensity,
            orMore: (unheard && (maxScale ?? 0) <= UNHEARD) || undefined,
            areas: [
              ...new Set(
                strongest.flatMap(({ addr, pref, isArea }) => (isArea ? addr : pref) ?? []),
              ),
            ],
            regions: observedRegions(points),
          },
  }
}

/** A full report lists stations instead, whose regions cannot be told from their names. */
function observedRegions(points: z.output<typeof quakeRecord>['points']): Region[] | undefined {
  const regions = points.flatMap(({ addr: name, isArea, scale }) =>
    isArea && name
      ? { name, intensity: INTENSITIES.get(scale), orMore: scale === UNHEARD || undefined }
      : [],
  )
  return regions.length > 0 ? regions : undefined
}

/** Here `cancelled` means lifted. The relay drops true cancellations. */
function readTsunami(record: unknown): Telegram {
  const { issue, cancelled, areas, test } = validate(tsunamiRecord, record)
  const listed = cancelled ? [] : (areas ?? [])
  if (!cancelled && listed.length === 0) throw new Error('the tsunami warning names no coast')
  const coasts = listed.map(({ name = '', grade, maxHeight, firstHeight, immediate }) => ({
    name,
    grade: GRADES.get(grade) ?? 'unknown',
    height: heightOf(maxHeight?.value, maxHeight?.description),
    arrivesAt: japanTime(firstHeight?.arrivalTime),
    // Records from before November 2023 have only the flag.
    arrival: arrivalOf(firstHeight?.condition) ?? (immediate ? ('imminent' as const) : undefined),
  }))
  return {
    ...headOf('VTSE41', issue, test),
    tsunami: { coasts, height: greatestHeight(coasts.map(({ height }) => height)) },
  }
}

function readWarning(record: unknown): Telegram {
  const { issue, cancelled, earthquake, areas, test } = validate(warningRecord, record)
  const origin = originOf(earthquake?.hypocenter)
  const assumed = earthquake?.condition?.includes('仮定') || origin?.magnitude === undefined
  return {
    ...headOf('VXSE43', issue, test),
    amends: cancelled ? 'cancellation' : undefined,
    eventIds: [String(issue.eventId)],
    serial: issue.serial,
    time: japanTime(earthquake?.originTime) ?? japanTime(earthquake?.arrivalTime),
    origin: origin && { ...origin, assumed: assumed || undefined },
    shaking: expectedShaking(areas),
    warning: true,
  }
}

function headOf(type: string, issue: { time: string }, test: boolean | undefined): Telegram {
  const sentAt = readTime(issue.time, '+09:00')
  return { type, status: test ? 'test' : undefined, eventIds: [], sentAt }
}

/** Unknown values are -200 for a position, and -1 for the rest. */
function originOf(given: z.output<typeof hypocenter>): Origin | undefined {
  const { name, latitude = -200, longitude = -200, depth = -1, magnitude = -1 } = given ?? {}
  const located = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180
  if (!located && !name) return undefined
  return {
    place: name,
    lat: located ? latitude : undefined,
    lon: located ? longitude : undefined,
    depthKm: depth < 0 ? undefined : depth,
    magnitude: magnitude === -1 ? undefined : magnitude,
  }
}

/** The record has no overall maximum, so it is that of the worst area. */
function expectedShaking(areas: z.output<typeof warningRecord>['areas']): Shaking {
  const regions = areas.map(
    ({ name = '', kindCode = '', scaleFrom, scaleTo, arrivalTime }): Region => ({
      name,
      ...forecastOf(INTENSITIES.get(scaleFrom), INTENSITIES.get(scaleTo)),
      warned: !kindCode.startsWith('0') || undefined,
      // With the PLUM method (kind codes that end in 9) the time is that of the forecast itself.
      arrivesAt: kindCode.endsWith('9') ? undefined : japanTime(arrivalTime),
    }),
  )
  const [worst] = regions.toSorted(
    (a, b) =>
      intensityRank(b.intensity) - intensityRank(a.intensity) ||
      Number(!!b.orMore) - Number(!!a.orMore),
  )
  const named = regions.filter(({ name }) => name)
  return {
    intensity: worst?.intensity,
    orMore: worst?.orMore,
    areas: named.filter(({ warned }) => warned).map(({ name }) => name),
    regions: named,
  }
}
