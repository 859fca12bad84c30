/** New Zealand's MetService, whose `event` is one word and whose headline names the warning. */
import { levelNamed } from '../matter.ts'
import type { Issuer } from './issuer.ts'

export const metService: Issuer = {
  recognises: ({ sender }) => /\bmetservice\.com\b/i.test(sender),
  meaning: ({ headline, severity }, _, { level }) => ({
    level: levelNamed(headline, severity) ?? level,
  }),
  texts: ({ headline }) => ({ title: headline }),
}
