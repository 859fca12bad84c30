import type { Property, Report, UnitKey } from '../../machines/report.ts'

/** Enough for every magnitude, and every depth to a tenth of a kilometre. */
const MAX_PROPERTIES = 10_000

/** Revisions follow each other closely, so few keys and locations need be remembered. */
const MAX_RECENT = 1_000

const MAX_TEXT_LENGTH = 100

/**
 * Feeds repeat their magnitudes and depths without end, and revisions their keys and locations. So
 * reports share their equal parts, which saves memory, and time in garbage collection.
 */
export class PartPool {
  readonly #properties = new Map<string, Property>()
  readonly #keys = new Map<string, UnitKey[]>()
  readonly #locations = new Map<string, string>()

  /** Puts in the place of a new report's parts equal ones that were seen before. */
  share(report: Report): void {
    const { properties = [], unitKeys, location, hypocenter, time } = report
    for (let index = 0; index < properties.length; index++) {
      properties[index] = this.#property(properties[index] as Property)
    }
    if (unitKeys) report.unitKeys = this.#unitKeys(unitKeys)
    if (location) report.location = this.#location(location)
    if (hypocenter && hypocenter.time === time) hypocenter.time = time
  }

  #property(property: Property): Property {
    const known = this.#properties.get(property.text)
    if (known && areEqual(known, property)) return known
    if (typeof property.value === 'object') return property
    return keep(this.#properties, MAX_PROPERTIES, property.text, property)
  }

  /** Only the usual single key, with nothing but a type and an id, is worth comparing. */
  #unitKeys(keys: UnitKey[]): UnitKey[] {
    const key = keys[0]
    if (!key || keys.length > 1 || 'aliases' in key || 'data' in key) return keys
    const known = this.#keys.get(key.id)
    return known?.[0]?.type === key.type ? known : keep(this.#keys, MAX_RECENT, key.id, keys)
  }

  #location(location: string): string {
    return this.#locations.get(location) ?? keep(this.#locations, MAX_RECENT, location, location)
  }
}

function keep<Part>(parts: Map<string, Part>, max: number, text: string, part: Part): Part {
  if (text.length > MAX_TEXT_LENGTH) return part
  if (parts.size >= max) parts.clear()
  parts.set(text, part)
  return part
}

function areEqual(a: Property, b: Property): boolean {
  return (
    a.value === b.value &&
    a.type === b.type &&
    a.label === b.label &&
    a.condition === b.condition &&
    a.severity === b.severity
  )
}
