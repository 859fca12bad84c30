/** The config file that `init` writes. It is meant to be read, and then edited. */
import { stringify } from 'yaml'
import type { Point } from '../../../machines/geo.ts'
import type { SourceAdvice } from './local-sources.ts'

export interface HomeSettings {
  name: string
  /** What the place resolved to. */
  label: string
  point: Point
  timeZone: string
  locale: string
  sources: SourceAdvice[]
  ntfyUrl: string
}

export function configText(setup: HomeSettings): string {
  const { label, point, timeZone, locale, sources } = setup
  const [name, url] = [quoted(setup.name), quoted(setup.ntfyUrl)]
  const entries = sources.map(({ entry, why, off }) => `  ${off ? '# ' : ''}- ${entry} # ${why}`)
  return `locale: ${quoted(locale)}
data: ./data # remembers what was sent, so a restart notifies nobody twice
# server: { port: 8080 } # the dashboard and the HTTP API

places:
  # ${label}
  ${name}: { lat: ${point.lat}, lon: ${point.lon}, timeZone: ${timeZone} }

sources:
${entries.join('\n')}

notify:
  # Warnings for the place, and shaking there from JMA 3 or MMI 4.
  - name: phone
    when: { at: ${name} }
    ntfy: { url: ${url} }
  # Notifies you when a source is down, since its warnings would not reach you.
  - name: source-down
    when: { deafForMs: 15m }
    ntfy: { url: ${url} }
`
}

/** A text that YAML reads back as it is, also between braces. */
function quoted(text: string): string {
  return /^[a-z][\w-]*$/i.test(text) ? stringify(text).trim() : JSON.stringify(text)
}
