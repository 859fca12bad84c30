import type { HeldReport, UnitKey } from './report.ts'

/** The rules of one type of unit key. Both must be pure. */
export interface KeyType {
  /**
   * Whether `other`, a key of any type in the same group, replaces `key`. `same` tells whether
   * they are the same key, by id or alias. The default is `same`.
   */
  isCoveredBy?: (key: UnitKey, other: UnitKey, same: boolean) => boolean
  /** Positive when `a` is the later revision. At 0 the default order decides. */
  compareRevisions?: (a: HeldReport, b: HeldReport) => number
}

export type KeyTypes = ReadonlyMap<string, KeyType>
