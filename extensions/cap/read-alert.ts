import { readTime, type Geometry, type XmlElement } from '../sdk/index.ts'
import { codesOf, offsetOf, readReferences, timeIfAny } from './alert.ts'
import type { AlertArea, CapAlert, Info } from './alert.ts'
import { readCircle, readPolygon } from './shapes.ts'
import { oneLine, plainText } from './text.ts'

/** Matching blocks to their translations takes time in the square of their number. */
const MAX_BLOCKS = 1_000

/**
 * Reads an `alert` element.
 *
 * @param onFault Told of a bad part that the alert can do without.
 */
export function readAlert(alert: XmlElement, onFault: (fault: unknown) => void): CapAlert {
  const sent = alert.need('sent')
  const scope = alert.text('scope')?.toLowerCase()
  const infos = alert.all('info')
  if (infos.length > MAX_BLOCKS) throw new Error(`over the limit of ${MAX_BLOCKS} info blocks`)
  const parts = new PartReader(onFault)
  return {
    identifier: alert.need('identifier'),
    sender: alert.text('sender') ?? '',
    sent: readTime(sent),
    offset: offsetOf(sent),
    status: alert.need('status').toLowerCase(),
    msgType: alert.text('msgType')?.toLowerCase() ?? 'alert',
    scope: scope === 'public' ? undefined : scope,
    note: oneLine(alert.text('note')),
    references: alert.all('references').flatMap(({ content }) => readReferences(content)),
    incidents: oneLine(alert.text('incidents'))?.match(/"[^"]+"|\S+/g) ?? [],
    infos: infos.map((info) => readInfo(info, parts)),
    shapes: parts.shapes,
  }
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
    parameters: pairs([...info.all('eventCode'), ...info.all('parameter')]),
    zones: info.all('area').map((area) => readArea(area, parts)),
  }
}

function readArea(area: XmlElement, parts: PartReader): AlertArea {
  return {
    name: lines(area.all('areaDesc'))[0],
    codes: pairs(area.all('geocode')).flatMap(([scheme, value]) => codesOf(scheme, value)),
    shapes: [
      ...area.all('polygon').flatMap(({ content }) => parts.shape(content, readPolygon)),
      ...area.all('circle').flatMap(({ content }) => parts.shape(content, readCircle)),
    ],
  }
}

/** Reads the parts of one alert that must not cost the whole of it. */
class PartReader {
  readonly shapes: Geometry[] = []
  readonly #indexes = new Map<string, number[]>()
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

  /** Returns a list with the shape's index in `shapes`, which is empty if there is no shape. */
  shape(text: string, read: (text: string) => Geometry | undefined): number[] {
    let index = this.#indexes.get(text)
    if (index) return index
    this.#indexes.set(text, (index = []))
    try {
      const shape = text ? read(text) : undefined
      if (shape) index.push(this.shapes.push(shape) - 1)
    } catch (error) {
      this.#onFault(error)
    }
    return index
  }
}

/** The NWS's indexes put several names and values, one after the other, into one element. */
function pairs(elements: XmlElement[]): [string, string][] {
  return elements.flatMap((element) => {
    const values = element.all('value')
    return element.all('valueName').flatMap(({ content: name }, index): [string, string][] => {
      const value = oneLine(values[index]?.content)
      return name && value ? [[name, value]] : []
    })
  })
}

function lines(elements: XmlElement[]): string[] {
  return elements.flatMap(({ content }) => oneLine(content) ?? [])
}
