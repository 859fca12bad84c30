/** What an alert amounts to. Nothing here depends on the reader's language. */
import type { Area, Report } from '../sdk/index.ts'
import type { CapAlert, Info } from './alert.ts'
import { issuerOf } from './issuers/index.ts'
import type { Issuer } from './issuers/issuer.ts'
import { hazardOf, levelNamed, matterNamed } from './matter.ts'
import { capitalised } from './text.ts'
import { groupTranslations, inLanguage, type Translations } from './translations.ts'
import { mergeRepeats, zonesOf, type Zone } from './zones.ts'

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

export interface Block extends Meaning {
  translations: Translations
  zones: Zone[]
}

export interface Interpretation {
  alert: CapAlert
  issuer: Issuer
  hazard: string
  blocks: Block[]
}

export function interpret(given: CapAlert): Interpretation {
  const issuer = issuerOf(given)
  const alert = issuer.normalise?.(given) ?? given
  const hazard = issuer.hazard?.(alert) ?? hazardOf(alert.infos)
  const blocks = groupTranslations(alert.infos).map((translations): Block => {
    const [info] = translations
    const standard = standardMeaning(translations, alert, hazard)
    const meaning = { ...standard, ...issuer.meaning?.(info, alert, standard) }
    const zones = zonesOf(info.zones, alert.shapes)
    const chosen = issuer.zones?.(zones, alert, meaning) ?? zones
    return { ...meaning, translations, zones: mergeRepeats(chosen) }
  })
  return { alert, issuer, hazard, blocks }
}

function standardMeaning(translations: Translations, alert: CapAlert, hazard: string): Meaning {
  const [info] = translations
  const { severity, expires } = info
  const { event } = inLanguage(translations, 'en')
  const value = severity && capitalised(severity)
  return {
    matter: matterNamed(event) ?? hazard,
    level: levelNamed(event, severity),
    grade: { type: 'severity', value, rank: value ? ['cap', value] : undefined },
    ended: isEnding(info, alert, hazard) ? 'lifted' : undefined,
    // An alert that would expire as it is sent has given no end.
    until: expires === alert.sent && alert.msgType === 'alert' ? undefined : expires,
    isNotice: hazard === 'earthquake' && info.urgency === 'past',
  }
}

/** A quake is in the past from its first notice on, so there `Past` ends nothing. */
function isEnding({ responses, urgency }: Info, { msgType }: CapAlert, hazard: string): boolean {
  if (msgType === 'cancel' || responses.includes('allclear')) return true
  return msgType === 'update' && urgency === 'past' && hazard !== 'earthquake'
}
