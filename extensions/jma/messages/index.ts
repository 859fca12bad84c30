import { en } from './en.ts'
import { ja } from './ja.ts'
import { zhHans } from './zh-hans.ts'
import { zhHant } from './zh-hant.ts'

export const messages = { en, ja, 'zh-Hans': zhHans, 'zh-Hant': zhHant }

type Locale = keyof typeof messages

/** The agency's messages under a relay's own name. */
export function relayMessages(names: Record<Locale, string>): Record<Locale, typeof en> {
  return {
    en: { ...en, name: names.en },
    ja: { ...ja, name: names.ja },
    'zh-Hans': { ...zhHans, name: names['zh-Hans'] },
    'zh-Hant': { ...zhHant, name: names['zh-Hant'] },
  }
}
