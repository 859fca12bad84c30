import type { KeyTypes } from '../key-type.ts'
import { isCancellation, type UnitKey } from '../report.ts'
import { compareRevisions } from '../revision-order.ts'
import { areaCovererOf } from './area-index.ts'
import { classOf, entriesOf } from './nodes.ts'
import type { Family, KeyClass, LedgerEntry, Linked, Variant, Variants } from './nodes.ts'
import type { Versions } from './versions.ts'

/** Works out which reports of a family replace which. */
export class Covering {
  readonly #keyTypes: KeyTypes
  readonly #versions: Versions

  constructor(keyTypes: KeyTypes, versions: Versions) {
    this.#keyTypes = keyTypes
    this.#versions = versions
  }

  /**
   * Takes in a new entry, and returns the others that it may have covered or uncovered.
   * Covering mostly just grows, so those that are covered already need no second look. It can
   * lapse only under a key type's own rule, when a key is cancelled or two keys turn out to be one.
   */
  affectedBy({ entry, absorbed, formerLatest, rekeyed }: Linked): LedgerEntry[] {
    const { family } = entry.unit
    const ruled =
      family.variants !== undefined ||
      absorbed.some((other) => other.variants) ||
      entry.report.unitKeys?.some((key) => this.#keyTypes.get(key.type)?.isCoveredBy)
    if (!ruled) return formerLatest

    if (!family.variants || absorbed.length > 0 || rekeyed) {
      this.#listVariants(family)
    } else {
      this.#addVariants(family.variants, entry)
      const cancelled = isCancellation(entry.report)
      const isTurn =
        entry.classes.some((keyClass) => classOf(keyClass).latest === entry) &&
        formerLatest.some((former) => isCancellation(former.report) !== cancelled)
      if (!isTurn) return family.standing.filter((other) => this.#yieldsTo(other, entry))
    }
    return entriesOf(family).filter((other) => other !== entry)
  }

  isCovered(entry: LedgerEntry): boolean {
    if (this.#versions.coverersOf(entry).length > 0) return true
    const { classes } = entry
    for (let index = 0; index < classes.length; index++) {
      const keyClass = classOf(classes[index] as KeyClass)
      if (!this.#covererOf(entry, keyOf(entry, index), keyClass)) return false
    }
    return classes.length > 0
  }

  /** The entries that cover each of an entry's unit keys, or else each of its areas. */
  coverersOf(entry: LedgerEntry): LedgerEntry[] {
    if (entry.report.state !== 'covered') return []
    const ofOtherVersion = this.#versions.coverersOf(entry)
    if (ofOtherVersion.length > 0) return [...ofOtherVersion]
    const coverers = entry.classes.map((keyClass, index) =>
      this.#covererOf(entry, keyOf(entry, index), classOf(keyClass)),
    )
    if (coverers.every((coverer) => coverer !== undefined)) return coverers
    return entry.areaKeys.flatMap((_, index) => areaCovererOf(entry, index) ?? [])
  }

  #covererOf(entry: LedgerEntry, key: UnitKey, keyClass: KeyClass): LedgerEntry | undefined {
    const { latest } = keyClass
    const { variants } = entry.unit.family
    if (!variants || !this.#keyTypes.get(key.type)?.isCoveredBy) {
      return latest === entry ? undefined : latest
    }
    // The usual answers come first, so that a long run of revisions is not searched.
    if (latest !== entry && this.#yieldsToLatest(key, keyClass)) return latest
    for (const [otherClass, spellings] of variants) {
      const same = otherClass === keyClass
      if (same && latest === entry) continue
      for (const other of spellings.values()) {
        if (!this.#isCoveredBy(key, other.key, same)) continue
        const coverer =
          same || this.#isCoveredBy(other.key, key, false)
            ? this.#laterThan(entry, key, other)
            : isCancellation(otherClass.latest.report)
              ? undefined
              : other.entries.findLast((candidate) => candidate !== entry)
        if (coverer) return coverer
      }
    }
    return undefined
  }

  #isCoveredBy(key: UnitKey, other: UnitKey, same: boolean): boolean {
    const rule = this.#keyTypes.get(key.type)?.isCoveredBy
    return rule ? rule(key, other, same) : same
  }

  /** Whether any key of `entry` is covered by any key of `other`, revision order aside. */
  #yieldsTo(entry: LedgerEntry, other: LedgerEntry): boolean {
    return entry.classes.some((mine, i) =>
      other.classes.some((theirs, j) =>
        this.#isCoveredBy(keyOf(entry, i), keyOf(other, j), classOf(mine) === classOf(theirs)),
      ),
    )
  }

  #yieldsToLatest(key: UnitKey, keyClass: KeyClass): boolean {
    const { latest } = keyClass
    return latest.classes.some(
      (each, i) => classOf(each) === keyClass && this.#isCoveredBy(key, keyOf(latest, i), true),
    )
  }

  /** Keys of different types share no order but the default one. */
  #laterThan({ report }: LedgerEntry, key: UnitKey, other: Variant): LedgerEntry | undefined {
    const keyType = other.key.type === key.type ? this.#keyTypes.get(key.type) : undefined
    const latest = keyType ? other.latest : other.latestByDefault
    return compareRevisions(latest.report, report, keyType) > 0 ? latest : undefined
  }

  #listVariants(family: Family): void {
    family.variants = new Map()
    for (const entry of entriesOf(family)) this.#addVariants(family.variants, entry)
  }

  #addVariants(variants: Variants, entry: LedgerEntry): void {
    for (const [index, keyClass] of entry.classes.map(classOf).entries()) {
      const key = keyOf(entry, index)
      const spelling = JSON.stringify([key.id, key.aliases, key.data])
      const spellings = variants.get(keyClass) ?? new Map<string, Variant>()
      const variant = spellings.get(spelling)
      if (!variant) {
        spellings.set(spelling, { key, entries: [entry], latest: entry, latestByDefault: entry })
        variants.set(keyClass, spellings)
        continue
      }
      variant.entries.push(entry)
      if (compareRevisions(entry.report, variant.latest.report, this.#keyTypes.get(key.type)) > 0) {
        variant.latest = entry
      }
      if (compareRevisions(entry.report, variant.latestByDefault.report) > 0) {
        variant.latestByDefault = entry
      }
    }
  }
}

function keyOf({ report }: LedgerEntry, index: number): UnitKey {
  return report.unitKeys?.[index] as UnitKey
}
