/** The checks on key types: revision order must be total, and covering must leave something standing. */
import type { Source } from '../../extensions/sdk/extension.ts'
import type { KeyType } from '../../machines/key-type.ts'
import type { HeldReport, UnitKey } from '../../machines/report.ts'
import { compareRevisions } from '../../machines/revision-order.ts'
import { replayMessages } from '../recording/replay-messages.ts'
import { reportsOf } from '../query/views.ts'
import { Fault } from './fault.ts'

/** Order is checked in threes, so a long list of samples is cut to this many reports. */
const MAX_COMPARED = 60

export async function checkKeys(source: Source, samples: Uint8Array[]): Promise<void> {
  const messages = samples.map((sample, index) => ({
    source,
    name: `sample ${index + 1}`,
    read: () => sample,
  }))
  const { snapshot, errors } = await replayMessages(messages)
  if (errors[0]) throw new Fault('a key type fails', 'no error', errors[0].reason)
  const { keyTypes = {} } = source.extension
  for (const group of snapshot.groups) {
    for (const { reports } of group.units) {
      for (const [type, keyType] of Object.entries(keyTypes)) {
        const own = reports.filter(({ unitKeys }) => unitKeys?.some((key) => key.type === type))
        checkOrder(type, keyType, own.slice(0, MAX_COMPARED))
      }
    }
    checkCovering(keyTypes, reportsOf(group).slice(0, MAX_COMPARED))
  }
}

function checkOrder(type: string, keyType: KeyType, reports: HeldReport[]): void {
  const fault = (expected: string, actual: string): Fault =>
    new Fault(`the revision order of "${type}" is not total`, expected, actual)
  const isLater = (a: HeldReport, b: HeldReport): boolean => compareRevisions(a, b, keyType) > 0
  for (const a of reports) {
    for (const b of reports) {
      const [forth = 0, back = 0] = [
        keyType.compareRevisions?.(a, b),
        keyType.compareRevisions?.(b, a),
      ]
      if (Math.sign(forth) + Math.sign(back) !== 0)
        throw fault('opposite signs for a, b and for b, a', `${forth} and ${back}`)
      if (isLater(a, b) && reports.some((c) => isLater(b, c) && isLater(c, a))) {
        throw fault(
          'a after c, if a is after b and b after c',
          'three revisions that go in a circle',
        )
      }
    }
  }
}

/** Two keys may cover each other, as the later revision then wins. A longer circle leaves none standing. */
function checkCovering(keyTypes: Readonly<Record<string, KeyType>>, reports: HeldReport[]): void {
  const nameOf = ({ type, id }: UnitKey): string => `${type} ${id}`
  const keys = [
    ...new Map(
      reports.flatMap(({ unitKeys = [] }) => unitKeys).map((key) => [nameOf(key), key]),
    ).values(),
  ]
  const covered = (key: UnitKey, by: UnitKey): boolean =>
    keyTypes[key.type]?.isCoveredBy?.(key, by, false) === true
  const cleared = new Set<UnitKey>()
  const follow = (key: UnitKey, way: UnitKey[]): void => {
    if (cleared.has(key)) return
    if (way.includes(key)) {
      const circle = [...way.slice(way.indexOf(key)), key].map(nameOf).join(' < ')
      throw new Fault('its keys cover each other in a cycle', 'no cycle longer than two', circle)
    }
    for (const other of keys)
      if (covered(key, other) && !covered(other, key)) follow(other, [...way, key])
    cleared.add(key)
  }
  for (const key of keys) follow(key, [])
}
