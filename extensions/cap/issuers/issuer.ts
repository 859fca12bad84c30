import type { Area, GeneratorContext, Report } from '../../sdk/index.ts'
import type { CapAlert, Info } from '../alert.ts'
import type { Keys } from '../keys.ts'
import type { Meaning } from '../meaning.ts'
import type { Zone } from '../zones.ts'

/** How an issuer's messages belong together, beyond their `references`. */
export interface Chain {
  /** Further names of the chain. */
  aliases: string[]
  /** Each message speaks only for its own zones. */
  byZone?: true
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
