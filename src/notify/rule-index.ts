import RBush, { type BBox } from 'rbush'
import { allows, isLocal, shapeOf, type Interest } from '../../machines/notice/interest.ts'
import { leastShaking } from '../../machines/notice/local-shaking.ts'
import type { Situation } from '../../machines/notice/situation.ts'
import { schemeOf, stateOf } from '../../machines/place.ts'
import type { Geometry } from '../../machines/report.ts'
import { shakingRadiusKm, valueOn } from '../../machines/shaking/index.ts'
import { boxAround, boxOf, copiesOf } from './boxes.ts'

type Spot<Item> = BBox & { item: Item }

/**
 * Finds the rules that a group may concern, so that a report costs as much as the subscribers near
 * it and not as much as all of them. It may give too many, and never too few.
 */
export class RuleIndex<Item extends { interest: Interest }> {
  readonly #outlineOf: Interest['outlineOf']
  /** The rules on no place, by hazard; those on a code; and those on a scheme that is unresolved. */
  readonly #byKey = new Map<string, Set<Item>>()
  readonly #places = new RBush<Spot<Item>>()
  /** The reach of each rule with `near` or `inside`. */
  readonly #circles = new RBush<Spot<Item>>()
  #circleCount = 0
  /** The weakest shaking that any rule on a place has asked for. */
  #leastMmi = Infinity

  constructor(outlineOf: Interest['outlineOf']) {
    this.#outlineOf = outlineOf
  }

  /** An item's `interest` must not change while it is listed. */
  add(item: Item): void {
    const { when, place } = item.interest
    for (const key of keysOf(item.interest)) {
      this.#byKey.set(key, (this.#byKey.get(key) ?? new Set()).add(item))
    }
    for (const box of circlesOf(item.interest)) {
      this.#circles.insert(spotOf(box, item))
      this.#circleCount += 1
    }
    if (!place) return
    this.#places.insert(spotOf(boxAround(place, 0), item))
    if (!allows(when.hazard, 'earthquake')) return
    const least = leastShaking(when, place.scale)
    // A class begins below its middle, which is what `least` gives.
    this.#leastMmi = Math.min(
      this.#leastMmi,
      valueOn('mmi', { ...least, value: least.value - 0.5 }),
    )
  }

  delete(item: Item): void {
    const { place } = item.interest
    const isSame = (a: Spot<Item>, b: Spot<Item>): boolean => a.item === b.item
    for (const key of keysOf(item.interest)) {
      const items = this.#byKey.get(key)
      if (items?.delete(item) && items.size === 0) this.#byKey.delete(key)
    }
    for (const box of circlesOf(item.interest)) {
      this.#circles.remove(spotOf(box, item), isSame)
      this.#circleCount -= 1
    }
    if (place) this.#places.remove(spotOf(boxAround(place, 0), item), isSame)
  }

  find(situation: Situation): Set<Item> {
    const found = new Set<Item>()
    const keys = new Set(['hazard *'])
    const shapes = new Set<Geometry | undefined>()
    const polygons = new Set<Geometry | undefined>()
    for (const coverage of situation.coverages) {
      keys.add(`hazard ${coverage.report.hazard}`)
      for (const code of coverage.area?.codes ?? []) {
        keys.add(code).add(`doubt ${schemeOf(code)}`)
        const state = code.startsWith('UGC:') && `state ${stateOf(code)}`
        if (state && this.#byKey.has(state) && !this.#outlineOf(code)) keys.add(state)
      }
      polygons.add(coverage.geometry)
      if (this.#circleCount > 0) shapes.add(shapeOf(coverage, situation, this.#outlineOf))
    }
    for (const key of keys) this.#byKey.get(key)?.forEach((item) => found.add(item))

    const search = (tree: RBush<Spot<Item>>, box: BBox): void => {
      for (const copy of copiesOf(box)) for (const { item } of tree.search(copy)) found.add(item)
    }
    for (const shape of shapes) if (shape) search(this.#circles, boxOf(shape))
    for (const shape of polygons) if (shape) search(this.#places, boxOf(shape))
    if (this.#leastMmi === Infinity) return found
    for (const { hypocenter } of situation.reports) {
      const km = hypocenter && shakingRadiusKm(hypocenter, { scale: 'mmi', value: this.#leastMmi })
      if (hypocenter && km) search(this.#places, boxAround(hypocenter, km))
    }
    return found
  }
}

/** The fields are named one by one, since V8 gives each spread copy a shape of its own, which slows every search. */
function spotOf<Item>({ minX, minY, maxX, maxY }: BBox, item: Item): Spot<Item> {
  return { minX, minY, maxX, maxY, item }
}

function keysOf({ when, place }: Interest): string[] {
  if (isLocal(when)) {
    const doubts = place?.unresolved.map((scheme) => `doubt ${scheme}`) ?? []
    const states = place?.isOutlined ? place.areas.map((code) => `state ${stateOf(code)}`) : []
    return [when.area ?? [], place?.areas ?? [], doubts, states].flat()
  }
  return when.near || when.inside ? [] : [when.hazard ?? '*'].flat().map((name) => `hazard ${name}`)
}

function circlesOf({ when: { near, inside } }: Interest): BBox[] {
  return [near && boxAround(near, near.km), inside && boxAround(inside, 0)].filter((box) => !!box)
}
