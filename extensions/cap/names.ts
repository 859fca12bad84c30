import type { CapAlert } from './alert.ts'

/** MeteoAlarm puts the message type into `incidents`, and others fill it with a placeholder. */
const NO_INCIDENT = /^(alert|update|cancel|actual|none|null|unknown|n\/?a|[\W0]*)$/i

/** The sender is part of every name, since an identifier can be as plain as "1". */
export function qualified(sender: string, id: string): string {
  return `${sender.toLowerCase()},${id}`
}

/** The standard has a list of ids here. Plain words among them show that it is one unquoted name. */
export function incidentsOf({ incidents }: CapAlert): string[] {
  const isList = incidents.every((word) => /[\d"]/.test(word))
  const names = isList ? incidents : [incidents.join(' ').slice(0, 500)]
  return names.filter((name) => !NO_INCIDENT.test(name) || /\p{Lo}/u.test(name))
}
