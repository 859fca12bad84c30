/** A title or a text of the user's own. */
import { z } from 'zod'
import type { GroupNotification } from '../outputs/notification.ts'
import { plainLine } from '../wording/card.ts'
import { fill } from '../wording/words.ts'

const FIELDS = {
  title: (n) => n.title,
  text: (n) => n.text,
  kind: (n) => n.kind,
  place: (n) => n.place,
  areas: (n) => n.areas?.join(', '),
  hazard: (n) => n.report.hazard,
  matter: (n) => n.matter,
  level: (n) => n.level,
  severity: (n) => n.severity,
  magnitude: (n) => n.group.summary.magnitude?.toFixed(1),
  location: (n) => n.group.summary.location,
  authority: (n) => n.report.authority,
  url: (n) => n.url,
} satisfies Record<string, (notification: GroupNotification) => string | number | undefined>

const unknownField = (template: string): string | undefined =>
  [...template.matchAll(/\{(\w+)\}/g)].find(([, name = '']) => !Object.hasOwn(FIELDS, name))?.[0]

export const templateSchema = z
  .string()
  .min(1)
  .max(2_000)
  .refine((template) => unknownField(template) === undefined, {
    error: ({ input }) =>
      `has no field ${unknownField(String(input))}; use ${Object.keys(FIELDS).join(', ')}`,
  })

/**
 * Fills in a template. Unless it has our own title or text, `labels` go first, so that neither a
 * drill nor a lifting can read like a live warning.
 */
export function applyTemplate(
  template: string,
  notification: GroupNotification,
  labels: string,
): string {
  const values = Object.entries(FIELDS).map(([name, get]) => {
    const value = String(get(notification) ?? '')
    return [name, name === 'text' ? value : plainLine(value)] as const
  })
  const filled = fill(template, Object.fromEntries(values))
  return labels && !template.includes('{title}') ? `${labels} ${filled}` : filled
}
