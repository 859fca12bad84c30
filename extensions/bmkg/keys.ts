import type { GroupKey, HeldReport, KeyType, UnitKey } from '../sdk/index.ts'
import type { BmkgEvent } from './event.ts'

/** A row has no id, and a revision can move its origin time by this many seconds. */
const DRIFT = [0, 1, 2]

function secondsOf(time: string): string[] {
  return DRIFT.map((seconds) => new Date(Date.parse(time) + seconds * 1_000).toISOString())
}

/** Rows of one list are about one quake when they share any of these names. */
export function namesOf({ list, time }: BmkgEvent): string[] {
  return secondsOf(time).map((second) => `${list} ${second}`)
}

/** Joins what the three files say of one quake. */
export function groupKeysOf({ time }: BmkgEvent): GroupKey[] {
  return secondsOf(time).map((id) => ({ type: 'bmkg-origin', id }))
}

/**
 * A row with tsunami potential makes two reports, since the warning expires and the quake does not.
 * The warning takes the key `row`, and the quake the key `quake`. Any other row makes one report,
 * which takes `row` and also `clearing`, so as to replace both.
 */
export function unitKeysOf(event: BmkgEvent): Record<'row' | 'quake' | 'clearing', UnitKey> {
  const [id = '', ...aliases] = namesOf(event)
  const quake = { type: 'bmkg-quake', id, aliases }
  return {
    row: { type: 'bmkg', id, aliases, data: event.superseded && 'superseded' },
    quake,
    clearing: { ...quake, data: 'clearing' },
  }
}

const isSuperseded = (report: HeldReport): boolean => report.unitKeys?.[0]?.data === 'superseded'

export const keyTypes: Record<string, KeyType> = {
  bmkg: { compareRevisions: (a, b) => Number(isSuperseded(b)) - Number(isSuperseded(a)) },
  'bmkg-quake': {
    // A clearing key never keeps its report standing: the key `row` decides that.
    isCoveredBy: (key, other, same) => (key.data === 'clearing' ? other.type === 'bmkg' : same),
  },
}
