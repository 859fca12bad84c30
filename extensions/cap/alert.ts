/** A CAP message as the decoder gives it and the store keeps it. */
import { readTime, type Geometry } from '../sdk/index.ts'

/** One `<area>` element. */
export interface AlertArea {
  name?: string
  /** Each is `SCHEME:CODE`. */
  codes: string[]
  /** Indexes into the alert's `shapes`. */
  shapes: number[]
}

/** One `<info>` block: what an alert says in one language about some of its areas. */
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
  /** Event codes and parameters, as name and value. A name can repeat. */
  parameters: [string, string][]
  zones: AlertArea[]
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
  /** Absent for a public alert. */
  scope?: string
  note?: string
  references: Reference[]
  incidents: string[]
  infos: Info[]
  /** Each shape once, though every language repeats it. */
  shapes: Geometry[]
  /** The tsunami.gov product in the message's own URL. */
  product?: string
  /** When its feed was seen to list it still. Only set on an alert that gives no end. */
  listedAt?: string
  /** When it was found missing from a feed that lists every alert in force. */
  unlistedAt?: string
}

/** The values of a parameter or event code, in all of the blocks. */
export function parameters(infos: readonly Info[], name: string): string[] {
  return infos.flatMap((info) =>
    info.parameters.filter((pair) => pair[0] === name).map((pair) => pair[1]),
  )
}

/** The first value of a parameter or event code in one block. */
export function parameter(info: Info, name: string): string | undefined {
  return info.parameters.find((pair) => pair[0] === name)?.[1]
}

/** Reads `sender,identifier,sent` triples that are separated by spaces. */
export function readReferences(text: string): Reference[] {
  const references = text.replace(/\s+/g, ' ').replace(/ ?, ?/g, ',').match(/\S+/g) ?? []
  return references.map((reference) => {
    const [sender = '', identifier, sent] = reference.split(',')
    return identifier ? { sender, identifier, sent: timeIfAny(sent) } : { identifier: sender }
  })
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

export function offsetOf(time: string): string | undefined {
  return /[+-]\d\d:\d\d$/.exec(time)?.[0]
}

/** A geocode as `SCHEME:CODE`. Some senders put whole polygons there, which are no codes. */
export function codesOf(scheme: string, value: string): string[] {
  const isCode = scheme.length <= 200 && /^\S{1,100}$/.test(value)
  return isCode ? [`${scheme === 'FIPS6' ? 'SAME' : scheme}:${value}`] : []
}
