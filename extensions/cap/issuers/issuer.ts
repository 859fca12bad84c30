import type { Area, GeneratorContext, Report } from '../../sdk/index.ts'
import type { CapAlert, Info } from '../alert.ts'
import type { Zone } from '../zones.ts'

export type Keys = Pick<Report, 'unitKeys' | 'groupKeys' | 'revision'>

/** How bad a block says it is. It is shown as the message `${type}.${value}`, in lower case. */
export interface Grade {
  type: string
  value: string | undefined
  /** Where it stands on one of the scales of the severity scheme. */
  rank: [scale: string, value: string] | undefined
}

/** What one block means. */
export interface Meaning {
  matter: string
  level: Report['level']
  grade: Grade
  ended: Area['ended']
  /** When the danger ends, if the issuer says. */
  until: string | undefined
  /** `until` is only the time by which the next message is due. */
  endAssumed?: boolean
  /** How long it holds if `until` is not known, where the issuer's pace sets a limit. */
  maxHours?: number
  /** It tells of something, such as a past quake, but puts nothing in force. */
  isNotice: boolean
}

/** How an issuer's messages belong together, beyond their `references`. */
export interface Chain {
  /** Further names of the chain. */
  aliases: string[]
  /** The message begins a chain of its own, even if it replaces the messages of another. */
  isFirst?: boolean
}

/** Where one issuer departs from the standard or adds to it. Only the last three see the reader. */
export interface Issuer {
  /** Goes by the message alone, since alerts also come from files and through other feeds. */
  recognises(alert: CapAlert): boolean
  /** Corrects fields that the issuer fills in otherwise than the standard says. */
  normalise?(alert: CapAlert): CapAlert
  hazard?(alert: CapAlert): string | undefined
  /** The issuing centre, where several share one `sender`. */
  centre?(alert: CapAlert): string
  /** Amends what a block means by the standard. */
  meaning?(info: Info, alert: CapAlert, standard: Meaning): Partial<Meaning>
  /** Chooses or amends the zones of a block. */
  zones?(zones: Zone[], alert: CapAlert, meaning: Meaning): Zone[]
  /** Keys to use in place of the chain of `references`. */
  keys?(alert: CapAlert): Keys
  chain?(alert: CapAlert): Chain | undefined
  /** Whether a message without any block is a lifting. */
  endsWithoutInfo?(alert: CapAlert): boolean
  /** Its Cancel is an ordinary ending for some zones, and does not withdraw the chain. */
  liftsByCancel?: boolean
  /** Its feed lists every alert in force, and an alert ends by leaving it. */
  endsByLeaving?: boolean
  texts?(
    info: Info,
    meaning: Meaning,
    context: GeneratorContext,
  ): Partial<Pick<Report, 'title' | 'headline'>>
  area?(area: Area, info: Info, context: GeneratorContext): Partial<Area>
  amend?(report: Report, alert: CapAlert, context: GeneratorContext): Partial<Report>
}
