/**
 * Reads early warnings and quake reports in DMDATA's own JSON. The source asks for the agency's XML,
 * so these come only from frames that another client has saved or passes on.
 */
import { amendmentOf, forecastOf, intensityOf, japanTime, statusOf, typeOf } from '../jma/relay.ts'
import type { Origin, Shaking, Telegram } from '../jma/relay.ts'
import { loose, readTime, validate, z } from '../sdk/index.ts'

const SCHEMAS = ['eew-information', 'earthquake-information']

const word = loose.text()
const flag = loose.value(z.boolean())
const latitude = loose.value(z.object({ value: loose.number(-90, 90) }))
const longitude = loose.value(z.object({ value: loose.number(-180, 180) }))
const range = loose.value(z.object({ from: word, to: word }))
const comment = loose.value(z.object({ text: word }))

const earthquake = z.object({
  originTime: word,
  arrivalTime: word,
  condition: word,
  hypocenter: z.object({
    name: word,
    coordinate: loose.value(z.object({ latitude, longitude })),
    depth: loose.value(z.object({ value: loose.number() })),
  }),
  magnitude: loose.value(z.object({ value: loose.number(), unit: word, condition: word })),
})

const region = z.object({
  code: word,
  name: z.string(),
  maxInt: word,
  forecastMaxInt: range,
  isWarning: flag,
  isPlum: flag,
  arrivalTime: word,
})

const intensity = z.object({
  maxInt: word,
  forecastMaxInt: range,
  regions: z.array(region).catch([]),
})

const converted = z.object({
  type: z.string(),
  title: word,
  status: z.string(),
  infoType: word,
  pressDateTime: z.string(),
  reportDateTime: word,
  targetDateTime: word,
  eventId: z.string().min(1),
  serialNo: loose.number(0),
  headline: word,
  body: z.object({
    isLastInfo: flag,
    isWarning: flag,
    earthquake: loose.value(earthquake),
    intensity: loose.value(intensity),
    comments: loose.value(z.object({ warning: comment, forecast: comment, free: word })),
  }),
})

export function readConverted(document: unknown): Telegram {
  const schema = (document as { _schema?: { type?: string } } | null)?._schema?.type
  if (!SCHEMAS.includes(schema ?? '')) {
    throw new Error('of telegrams in JSON only quakes can be read; save them with formatMode "raw"')
  }
  const { body, ...head } = validate(converted, document)
  const { earthquake: quake, comments } = body
  const isForecast = schema === 'eew-information'
  const texts = [head.headline, comments?.warning?.text, comments?.forecast?.text, comments?.free]
  return {
    type: typeOf(head.type),
    heading: head.title,
    status: statusOf(head.status),
    amends: amendmentOf(head.infoType),
    eventIds: [head.eventId],
    sentAt: readTime(head.pressDateTime),
    reportedAt: japanTime(head.reportDateTime),
    time: japanTime(quake?.originTime ?? quake?.arrivalTime ?? head.targetDateTime),
    serial: head.serialNo,
    final: body.isLastInfo || undefined,
    text: texts.filter(Boolean).join('\n\n') || undefined,
    headline: head.headline,
    origin: quake && {
      ...originOf(quake, isForecast),
      distant: head.title?.includes('遠地') || undefined,
    },
    shaking: body.intensity && (isForecast ? forecast : observation)(body.intensity),
    warning: body.isWarning || undefined,
  }
}

function originOf(quake: z.output<typeof earthquake>, isForecast: boolean): Origin {
  const { hypocenter, magnitude, condition } = quake
  const aboveEight = /8を超える/.test(magnitude?.condition?.normalize('NFKC') ?? '')
  const isUnmeasured = isForecast && magnitude?.value === undefined && !aboveEight
  return {
    place: hypocenter.name,
    lat: hypocenter.coordinate?.latitude?.value,
    lon: hypocenter.coordinate?.longitude?.value,
    depthKm: hypocenter.depth?.value,
    magnitude: magnitude?.value,
    magnitudeType: magnitude?.unit,
    aboveEight: aboveEight || undefined,
    assumed: condition?.includes('仮定') || isUnmeasured || undefined,
  }
}

function forecast({ forecastMaxInt, regions }: z.output<typeof intensity>): Shaking {
  const read = (given: z.output<typeof range>): ReturnType<typeof forecastOf> =>
    forecastOf(intensityOf(given?.from), intensityOf(given?.to))
  const { intensity: strongest, orMore } = read(forecastMaxInt)
  return {
    intensity: strongest,
    orMore,
    areas: regions.filter(({ isWarning }) => isWarning).map(({ name }) => name),
    regions: regions.map((each) => ({
      code: each.code,
      name: each.name,
      ...read(each.forecastMaxInt),
      warned: each.isWarning || undefined,
      arrivesAt: each.isPlum ? undefined : japanTime(each.arrivalTime),
    })),
  }
}

function observation({ maxInt, regions }: z.output<typeof intensity>): Shaking {
  return {
    intensity: intensityOf(maxInt),
    areas: regions.filter((each) => each.maxInt === maxInt).map(({ name }) => name),
    regions: regions.map(({ code, name, maxInt: own }) => ({
      code,
      name,
      intensity: intensityOf(own),
    })),
  }
}
