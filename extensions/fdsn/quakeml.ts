import { parseXml, readEach, readTime, type Decoded, type XmlElement } from '../sdk/index.ts'
import { agencyOf, shortId } from './agencies.ts'
import { readNumber, readPosition, readWords, type FdsnEvent } from './event.ts'

/** Nearly all of a detailed answer. */
const UNUSED = [
  'pick',
  'arrival',
  'amplitude',
  'stationMagnitude',
  'stationMagnitudeContribution',
  'focalMechanism',
]

/** Reads QuakeML, giving way to other sources between pieces of the parse and between events. */
export function* readQuakeMl(message: Uint8Array): Generator<Decoded<FdsnEvent>> {
  // The events wait for the end of the document, so that one which breaks off gives none.
  const events: Decoded<FdsnEvent>[] = []
  const take = (element: XmlElement, parent: XmlElement): boolean => {
    if (element.name !== 'event' || parent.name !== 'eventParameters') return false
    events.push(...readEach([element], readEvent, () => nameOf(element, events.length + 1)))
    return true
  }
  const root = yield* parseXml(message, { skip: UNUSED, take })
  if (root.name !== 'quakeml') throw new Error(`this is not QuakeML: its root is <${root.name}>`)
  yield* events
}

function nameOf({ attributes: { publicID } }: XmlElement, place: number): string {
  return publicID ? `event ${publicID.slice(0, 120)}` : `item ${place}`
}

function readEvent(event: XmlElement): FdsnEvent {
  const origin = preferred(event, 'origin', 'preferredOriginID')
  const magnitude = preferred(event, 'magnitude', 'preferredMagnitudeID')
  const time = origin?.text('time/value')
  const metres = readNumber('depth', origin?.text('depth/value'))
  return {
    ...identify(event),
    author: origin?.text('creationInfo/agencyID') ?? origin?.text('creationInfo/author'),
    time: time && readTime(time),
    ...readPosition(origin?.text('latitude/value'), origin?.text('longitude/value')),
    // Rounded to the millimetre, or the division would leave a tail of digits.
    depthKm: metres && Math.round(metres * 1e3) / 1e6,
    magnitude: readNumber('magnitude', magnitude?.text('mag/value')),
    magnitudeType: readWords(magnitude?.text('type')),
    place: placeOf(event),
    type: readWords(event.text('type')),
    mode: origin?.text('evaluationMode'),
    status: origin?.text('evaluationStatus'),
    // A magnitude may have no time of its own, and come with a newer origin than the preferred one.
    updated: newestTime([
      event,
      origin,
      magnitude,
      withId(event, 'origin', magnitude?.text('originID')),
    ]),
  }
}

function identify(event: XmlElement): Pick<FdsnEvent, 'id' | 'agency'> {
  const { eventsource, eventid } = event.attributes
  const id = event.attributes.publicID?.trim()
  if (!id) throw new Error('the publicID is missing')
  const known = agencyOf(id, [])
  if (known === 'usgs' && eventsource && eventid)
    return { id: eventsource + eventid, agency: known }
  if (known) return { id: shortId(id), agency: known }
  return { id, agency: event.text('creationInfo/agencyID') ?? /^\w+:([^/]+)\//.exec(id)?.[1] }
}

function preferred(event: XmlElement, name: string, pointer: string): XmlElement | undefined {
  return withId(event, name, event.text(pointer)) ?? event.first(name)
}

function withId(event: XmlElement, name: string, id: string | undefined): XmlElement | undefined {
  return id
    ? event.all(name).find(({ attributes }) => attributes.publicID?.trim() === id)
    : undefined
}

/** Other descriptions are lists of towns, local times and the like. */
function placeOf(event: XmlElement): string | undefined {
  const names = event
    .all('description')
    .filter((each) => /name|region/i.test(each.text('type') ?? 'name'))
  return readWords(names[0]?.text('text'))
}

/** The event's own time often stays at first detection. One that cannot be read is passed over. */
function newestTime(parts: (XmlElement | undefined)[]): string | undefined {
  const stamps = parts.flatMap((part) => part?.first('creationInfo')?.children ?? [])
  const times = stamps.flatMap(({ name, content }) => {
    try {
      return name === 'creationTime' || name === 'modificationTime' ? [readTime(content)] : []
    } catch {
      return []
    }
  })
  return times.sort().at(-1)
}
