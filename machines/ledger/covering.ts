import type { KeyTypes } from '../key-type.ts'
import { isCancellation, type UnitKey } from '../report.ts'
import { compareRevisions } from '../revision-order.ts'
import type { Linked } from './key-index.ts'
import { classOf, entriesOf } from './nodes.ts'
import type { Entry, Family, KeyClass, Variant } from './nodes.ts'

/** Works out which reports of a family replace which. */
export class Covering {
  readonly #keyTypes: KeyTypes

  constructor(keyTypes: KeyTypes) {
    this.#keyTypes = keyTypes
  }

  /**
   * Takes in a new entry, and returns the entries that it may have covered or uncovered, itself
   * first. Covering mostly just grows, so those that are covered already need no second look.
   * It can lapse only under a key type's own rule, on a cancellation or when keys unite.
   */
  affectedBy({ entry, absorbed, rekeyed }: Linked): Entry[] {
    const { family } = entry.unit
    const ruled =
      family.variants !== undefined ||
      absorbed.some((other) => other.variants) ||
      entry.report.unitKeys?.some((key) => this.#keyTypes.get(key.type)?.isCoveredBy)
    if (!ruled) return [entry, ...family.standing]

    if (family.variants && absorbed.length === 0) this.#addVariants(family.variants, entry)
    else this.#listVariants(family)
    const mayLapse = rekeyed || isCancellation(entry.report)
    const others = mayLapse ? entriesOf(family).filter((e) => e !== entry) : family.standing
    return [entry, ...others]
  }

  /** For each of an entry's unit keys an entry that covers it; none unless all are covered. */
  coverersOf(entry: Entry): Entry[] {
    const coverers: Entry[] = []
    for (const [key, keyClass] of keysOf(entry)) {
      const coverer = this.#covererOf(entry, key, keyClass)
      if (!coverer) return []
      coverers.push(coverer)
    }
    return coverers
  }

  #covererOf(entry: Entry, key: UnitKey, keyClass: KeyClass): Entry | undefined {
    const isCoveredBy = this.#keyTypes.get(key.type)?.isCoveredBy
    if (!isCoveredBy) return keyClass.latest === entry ? undefined : keyClass.latest

    for (const other of entry.unit.family.variants?.values() ?? []) {
      const otherClass = classOf(other.keyClass)
      const same = otherClass === keyClass
      if (!isCoveredBy(key, other.key, same)) continue
      const coverer =
        same || this.#keyTypes.get(other.key.type)?.isCoveredBy?.(other.key, key, false)
          ? this.#laterThan(entry, key, other)
          : isCancellation(otherClass.latest.report)
            ? undefined
            : [other.latest, other.entries[0], other.entries[1]].find((e) => e && e !== entry)
      if (coverer) return coverer
    }
    return undefined
  }

  /** Keys of different types share no order but the default one. */
  #laterThan({ report }: Entry, key: UnitKey, other: Variant): Entry | undefined {
    if (other.key.type !== key.type) {
      return other.entries.findLast((candidate) => compareRevisions(candidate.report, report) > 0)
    }
    const order = compareRevisions(other.latest.report, report, this.#keyTypes.get(key.type))
    return order > 0 ? other.latest : undefined
  }

  #listVariants(family: Family): void {
    family.variants = new Map()
    for (const entry of entriesOf(family)) this.#addVariants(family.variants, entry)
  }

  #addVariants(variants: Map<string, Variant>, entry: Entry): void {
    for (const [key, keyClass] of keysOf(entry)) {
      const spelling = JSON.stringify([key.type, key.id, key.aliases, key.data])
      const variant = variants.get(spelling)
      if (!variant) {
        variants.set(spelling, { key, keyClass, entries: [entry], latest: entry })
      } else if (variant.entries.at(-1) !== entry) {
        variant.entries.push(entry)
        const keyType = this.#keyTypes.get(key.type)
        if (compareRevisions(entry.report, variant.latest.report, keyType) > 0) {
          variant.latest = entry
        }
      }
    }
  }
}

function keysOf(entry: Entry): [UnitKey, KeyClass][] {
  const keys = entry.report.unitKeys ?? []
  return entry.classes.map((keyClass, index) => [keys[index] as UnitKey, classOf(keyClass)])
}
