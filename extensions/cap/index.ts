import { ClientError, defineExtension, pullOptions, z } from '../sdk/index.ts'
import { decode } from './decode.ts'
import { generate } from './generate.ts'
import { eventKeyType } from './issuers/gdacs.ts'
import { chainKeyType } from './keys.ts'
import { messages } from './messages.ts'
import { bulletinKeyType } from './issuers/tsunami-gov.ts'
import { pullAlerts } from './worker.ts'

const PRESETS = {
  gdacs: 'https://www.gdacs.org/xml/rss.xml',
  ntwc: 'https://www.tsunami.gov/events/xml/PAAQAtom.xml',
  nws: 'https://api.weather.gov/alerts/active.atom',
  ptwc: 'https://www.tsunami.gov/events/xml/PHEBAtom.xml',
}

const presets = Object.keys(PRESETS) as (keyof typeof PRESETS)[]

/**
 * Alerts in the Common Alerting Protocol, 1.1 or 1.2, from an Atom or RSS index or a single file.
 *
 * @example
 * cap({ preset: 'ptwc' })
 * cap({ url: 'https://example.org/alerts.atom', allowedHosts: ['files.example.org'] })
 */
export const cap = defineExtension({
  id: 'cap',
  description:
    'CAP alerts from any Atom or RSS index, such as those of tsunami.gov, the NWS and GDACS',
  options: z.object({
    preset: z
      .enum(presets)
      .optional()
      .describe('gdacs, nws, or ntwc or ptwc for the centres of tsunami.gov'),
    lifetimeHours: z
      .number()
      .positive()
      .max(24 * 366)
      .default(24)
      .describe('how long an alert holds if it does not say'),
    scopes: z
      .array(z.enum(['Public', 'Restricted', 'Private']))
      .default(['Public'])
      .describe('the scopes of the alerts to pass on'),
    ...pullOptions,
  }),
  messages,
  keyTypes: { cap: chainKeyType, 'cap.event': eventKeyType, 'cap.tsunami': bulletinKeyType },
  worker: ({ preset, url = preset && PRESETS[preset], ...options }) => {
    if (!url) throw new ClientError(`cap needs a url, or a preset: ${presets.join(', ')}`)
    return pullAlerts({ ...options, url })
  },
  decode,
  generate,
})
