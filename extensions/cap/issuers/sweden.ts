/** Sweden's Krisinformation.se, which ends a warning by adding a set phrase to its text. */
import type { Issuer } from './issuer.ts'

export const sweden: Issuer = {
  recognises: ({ sender }) => sender.includes('krisinformation.se'),
  meaning: ({ description = '' }) =>
    /(^|[.:] )Faran är över\./.test(description) ? { ended: 'lifted' } : {},
  // The `event` of a warning is just "News".
  texts: ({ headline }) => ({ title: headline }),
}
