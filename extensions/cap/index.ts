import { ClientError, defineExtension, pullOptions, z } from '../sdk/index.ts'
import { chainKeyType } from './chain.ts'
import { decode } from './decode.ts'
import { generate } from './generate.ts'
import { eventKeyType } from './issuers/gdacs.ts'
import { bulletinKeyType } from './issuers/tsunami-gov.ts'
import { lifetimeOption } from './lifetime.ts'
import { messages } from './messages.ts'
import { PRESET_NAMES, PRESETS, PRESETS_IN_WORDS } from './presets.ts'
import { pullAlerts } from './worker.ts'

/**
 * Alerts in the Common Alerting Protocol, 1.1 or 1.2, from an Atom or RSS index or a single file.
 *
 * @example
 * cap({ preset: 'ptwc' })
 * cap({ url: 'https://example.org/alerts.atom', allowedHosts: ['files.example.org'] })
 */
export const cap = defineExtension({
  id: 'cap',
  description: 'CAP alerts from tsunami.gov, GDACS, MeteoAlarm or any other Atom or RSS index',
  options: z.object({
    preset: z.enum(PRESET_NAMES).optional().describe(PRESETS_IN_WORDS),
    lifetimeHours: lifetimeOption,
    scopes: z
      .array(z.enum(['Public', 'Restricted', 'Private']))
      .min(1)
      .default(['Public'])
      .describe('the scopes of the alerts to pass on'),
    ...pullOptions,
  }),
  messages,
  keyTypes: { cap: chainKeyType, 'cap.event': eventKeyType, 'cap.tsunami': bulletinKeyType },
  areaSchemes: ({ preset, url }) => (preset && PRESETS[preset].schemes?.(url === undefined)) ?? [],
  worker: (options) => {
    const { preset, url = preset && PRESETS[preset].url } = options
    if (!url) throw new ClientError(`cap needs a url, or a preset: ${PRESETS_IN_WORDS}`)
    return pullAlerts({ ...options, url })
  },
  decode,
  generate,
})
