/** What an alert amounts to. Nothing here depends on the reader's language. */
import type { CapAlert, Info } from './alert.ts'
import { areTooMany, bundle } from './bundles.ts'
import { issuerOf } from './issuers/index.ts'
import type { Issuer, Meaning } from './issuers/issuer.ts'
import { hazardOf, levelNamed, matterNamed } from './matter.ts'
import { capitalised } from './text.ts'
import { groupTranslations, inLanguage, type Translations } from './translations.ts'
import { mergeRepeats, zonesOf, type Zone } from './zones.ts'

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
  const zones = blocks.flatMap((block) => block.zones)
  if (areTooMany(zones, alert.shapes)) for (const block of blocks) block.zones = bundle(block.zones)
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
