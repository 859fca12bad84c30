import { chainKeyType } from '../cap/chain.ts'
import { generate } from '../cap/generate.ts'
import { ugcScheme } from '../cap/issuers/nws-zones.ts'
import { lifetimeOption } from '../cap/lifetime.ts'
import { messages } from '../cap/messages.ts'
import { defineExtension, pullOptions, z } from '../sdk/index.ts'
import { decode } from './decode.ts'
import { pullActiveAlerts } from './worker.ts'

/**
 * The alerts of the U.S. National Weather Service: for the states of the runtime's places, or for
 * the whole nation if it has none there.
 *
 * @example
 * nws({ contact: 'ops@example.org' })
 * nws({ states: ['OK', 'KS'] })
 */
export const nws = defineExtension({
  id: 'nws',
  description: 'Watches, warnings and advisories of the U.S. National Weather Service',
  options: z.object({
    states: z
      .array(z.string().regex(/^[A-Z]{2}$/, 'must be two capital letters, such as OK'))
      .min(1)
      .optional()
      .describe('the states or marine areas to ask for, in place of those of your places'),
    nationwide: z.boolean().default(false).describe('ask for every alert, whatever your places'),
    contact: z
      .string()
      .regex(/^[ -~]{1,200}$/, 'must be one line of ASCII')
      .optional()
      .describe('an e-mail address or URL for the User-Agent header, which the NWS asks for'),
    lifetimeHours: lifetimeOption,
    ...pullOptions,
  }),
  messages: {
    en: { ...messages.en, name: 'U.S. National Weather Service' },
    ja: { ...messages.ja, name: '米国国立気象局' },
    'zh-Hans': { ...messages['zh-Hans'], name: '美国国家气象局' },
    'zh-Hant': { ...messages['zh-Hant'], name: '美國國家氣象局' },
  },
  keyTypes: { cap: chainKeyType },
  areaSchemes: ({ url }) => [ugcScheme(url === undefined)],
  worker: pullActiveAlerts,
  decode,
  generate,
})
