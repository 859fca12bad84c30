import { defineExtension } from '../sdk/index.ts'
import { decode } from './decode.ts'
import { generate, messages } from './generate.ts'
import { options } from './options.ts'
import { worker } from './worker.ts'

/**
 * Earthquakes from any FDSN event service, in QuakeML or text.
 *
 * @example
 * fdsn({ preset: 'gfz', minMagnitude: 5 })
 * fdsn({ url: 'https://example.org/fdsnws/event/1/query', agency: 'Example' })
 */
export const fdsn = defineExtension({
  id: 'fdsn',
  description: 'Earthquakes from any FDSN event service, such as those of GFZ and INGV',
  options,
  messages,
  worker,
  decode,
  generate,
})
