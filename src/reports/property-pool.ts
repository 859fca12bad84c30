import type { Property } from '../../machines/report.ts'

/** Enough for every magnitude, and every depth to a tenth of a kilometre. */
const MAX_KEPT = 10_000
const MAX_TEXT_LENGTH = 100

/** Feeds repeat their magnitudes and depths without end, so reports share equal properties. */
export class PropertyPool {
  readonly #byText = new Map<string, Property>()

  /** Puts in each property's place an equal one that was seen before. */
  share(properties: Property[]): void {
    for (let index = 0; index < properties.length; index++) {
      const property = properties[index] as Property
      const known = this.#byText.get(property.text)
      if (known && areEqual(known, property)) {
        properties[index] = known
      } else if (typeof property.value !== 'object' && property.text.length <= MAX_TEXT_LENGTH) {
        if (this.#byText.size >= MAX_KEPT) this.#byText.clear()
        this.#byText.set(property.text, property)
      }
    }
  }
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
