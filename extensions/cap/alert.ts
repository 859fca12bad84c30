import { readTime, type Geometry, type XmlElement } from '../sdk/index.ts'
import { readCircle, readPolygon } from './shapes.ts'

/** What an alert says in one language, or about some of its areas. */
export interface Info {
  language: string
  categories: string[]
  event?: string
  responses: string[]
  urgency?: string
  severity?: string
  certainty?: string
  onset?: string
  expires?: string
  senderName?: string
  headline?: string
  description?: string
  instruction?: string
  web?: string
  /** Event codes and the parameters that are used, as name and value. A name can repeat. */
  parameters: [string, string][]
  areas: string[]
  geocodes: string[]
  /** Places in the alert's `shapes`. */
  shapes: number[]
}

/** Names an earlier message. */
export interface Reference {
  sender?: string
  identifier: string
  sent?: string
}

/** A CAP message. Values of the standard's lists are in lower case, and times in UTC. */
export interface CapAlert {
  identifier: string
  sender: string
  sent: string
  /** The offset from UTC that `sent` was written with, such as `+08:00`. */
  offset?: string
  status: string
  msgType: string
  references: Reference[]
  incidents: string[]
  infos: Info[]
  /** Each shape once, though every language repeats it. */
  shapes: Geometry[]
  /** The tsunami.gov product in the message's own URL. */
  product?: string
}

const USED_PARAMETERS =
  /^(Event(OriginTime|Time|LatLon|Depth|IDKey|PreliminaryMagnitude(Type)?)|Magnitude|Depth|VTEC|SAME|TsunamiSystemCategory|W[A-Z]{3}\d\d|fromdate|datemodified|hazardcomponents)$/

const MAX_TEXT_LENGTH = 20_000

/**
 * Reads an `alert` element.
 *
 * @param onFault Told of a bad part that the alert can do without.
 */
export function readAlert(alert: XmlElement, onFault: (fault: unknown) => void): CapAlert {
  const sent = alert.need('sent')
  const parts = new PartReader(onFault)
  return {
    identifier: alert.need('identifier'),
    sender: alert.text('sender') ?? '',
    sent: readTime(sent),
    offset: /[+-]\d\d:\d\d$/.exec(sent)?.[0],
    status: alert.need('status').toLowerCase(),
    msgType: alert.text('msgType')?.toLowerCase() ?? 'alert',
    references: alert.all('references').flatMap(({ content }) => readReferences(content)),
    incidents:
      alert
        .text('incidents')
        ?.replace(/\s+/g, ' ')
        .match(/"[^"]+"|\S+/g) ?? [],
    infos: alert.all('info').map((info) => readInfo(info, parts)),
    shapes: parts.shapes,
  }
}

function readReferences(text: string): Reference[] {
  const references = text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').match(/\S+/g) ?? []
  return references.map((reference) => {
    const [sender = '', identifier, sent] = reference.split(',')
    return identifier ? { sender, identifier, sent: timeIfAny(sent) } : { identifier: sender }
  })
}

function readInfo(info: XmlElement, parts: PartReader): Info {
  const lowered = (path: string): string[] =>
    lines(info.all(path)).map((word) => word.toLowerCase())
  const line = (path: string): string | undefined => lines(info.all(path))[0]
  return {
    language: info.text('language')?.replaceAll('_', '-') ?? 'en-US',
    categories: lowered('category'),
    event: line('event'),
    responses: lowered('responseType'),
    urgency: lowered('urgency')[0],
    severity: lowered('severity')[0],
    certainty: lowered('certainty')[0],
    onset: parts.time(info, 'onset') ?? parts.time(info, 'effective'),
    expires: parts.time(info, 'expires'),
    senderName: line('senderName'),
    headline: line('headline'),
    description: plainText(info.text('description')),
    instruction: plainText(info.text('instruction')),
    web: info.text('web'),
    parameters: pairs([...info.all('eventCode'), ...info.all('parameter')]).filter(([name]) =>
      USED_PARAMETERS.test(name),
    ),
    areas: lines(info.all('area/areaDesc')),
    geocodes: pairs(info.all('area/geocode')).map((pair) => pair.join('=')),
    shapes: [
      ...info.all('area/polygon').flatMap(({ content }) => parts.shape(content, readPolygon)),
      ...info.all('area/circle').flatMap(({ content }) => parts.shape(content, readCircle)),
    ],
  }
}

/** Reads the parts of one alert that must not cost the whole of it. */
class PartReader {
  readonly shapes: Geometry[] = []
  readonly #places = new Map<string, number[]>()
  readonly #onFault: (fault: unknown) => void

  constructor(onFault: (fault: unknown) => void) {
    this.#onFault = onFault
  }

  time(info: XmlElement, name: string): string | undefined {
    const text = info.text(name)
    const time = timeIfAny(text)
    if (text && !time) this.#onFault(new Error(`${name} "${text.slice(0, 40)}" is not a time`))
    return time
  }

  /** The shape's place in `shapes`, or none. */
  shape(text: string, read: (text: string) => Geometry | undefined): number[] {
    let place = this.#places.get(text)
    if (place) return place
    this.#places.set(text, (place = []))
    try {
      const shape = text ? read(text) : undefined
      if (shape) place.push(this.shapes.push(shape) - 1)
    } catch (error) {
      this.#onFault(error)
    }
    return place
  }
}

/** Also takes the compact `20121014T224056Z`, and the `Sat, 01 Mar 2025 23:52:24 GMT` of RSS. */
export function timeIfAny(text = ''): string | undefined {
  try {
    return readTime(
      /^\w{3}, .* (GMT|[+-]\d{4})$/.test(text)
        ? Date.parse(text)
        : text.replace(/^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/, '$1-$2-$3T$4:$5:$6'),
    )
  } catch {
    return undefined
  }
}

/** The values of a parameter or event code, in all of the blocks. */
export function parameters(infos: readonly Info[], name: string): string[] {
  return infos.flatMap((info) =>
    info.parameters.filter((pair) => pair[0] === name).map((pair) => pair[1]),
  )
}

function pairs(elements: XmlElement[]): [string, string][] {
  return elements.flatMap((element): [string, string][] => {
    const [name, value] = [element.text('valueName'), lines(element.all('value'))[0]]
    return name && value ? [[name, value]] : []
  })
}

function lines(elements: XmlElement[]): string[] {
  return elements
    .map(({ content }) => content.replace(/\s+/g, ' ').slice(0, MAX_TEXT_LENGTH))
    .filter(Boolean)
}

const ENTITIES: Record<string, string> = {
  quot: '"',
  amp: '&',
  lt: '<',
  gt: '>',
  nbsp: ' ',
  apos: "'",
}

/** Senders wrap lines for teletypes, and some write HTML. Only the paragraphs are kept. */
function plainText(text: string | undefined): string | undefined {
  return text
    ?.slice(0, MAX_TEXT_LENGTH)
    .replace(/<\/?(?:br|p|div|li)\b[^<>]*>/gi, '\n\n')
    .replace(/<\/?(?:a|b|i|u|em|strong|span|ul|ol)\b[^<>]*>/gi, '')
    .replace(/&(quot|amp|lt|gt|nbsp|apos);/g, (all, name: string) => ENTITIES[name] ?? all)
    .replace(/\s+/g, (space) => (space.split('\n').length > 2 ? '\n\n' : ' '))
    .trim()
}
