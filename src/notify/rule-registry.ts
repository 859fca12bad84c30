/** Recognises rules across edits, so that each keeps its record of what was told and its queue. */
import { digest } from '../../actors/digest.ts'
import type { RecordSpace } from '../store/records.ts'
import { baseIdOf, freeId, outputOf, type Rule } from './rule.ts'

/** What is stored of a rule. Store format 1 has only the id, so the rest may be unknown. */
type Identity = { address: string; conditions?: string }

type Likeness = (identity: Identity) => string | undefined

const kindOf = ({ address }: Identity): string => address.replace(/-.*/, '')

/** A rule is the stored one that is unchanged, else that has its output, else its conditions. */
const LIKENESSES: Likeness[] = [
  ({ address, conditions }) => conditions && `${address} ${conditions}`,
  ({ address }) => address,
  (identity) => identity.conditions && `${kindOf(identity)} ${identity.conditions}`,
]

const UNNAMED_ID = /^(callback|(?:webhook|ntfy|discord|slack)-\w{8})(-\d+)?$/

/** The rules that have run on a store, by id. */
export class RuleRegistry {
  readonly #records: RecordSpace

  constructor(records: RecordSpace) {
    this.#records = records
  }

  /** Whether a rule has run before. To a new one, all that is held is history. */
  knows(id: string): boolean {
    return this.#records.get(`since ${id}`) !== undefined
  }

  /** Gives each rule the id under which it has run before, or else a free one. */
  identify(rules: readonly Rule[]): Rule[] {
    const unclaimed = this.#storedUnnamed()
    const ids = new Map<Rule, string>()
    const claim = (rule: Rule, id: string): void => {
      ids.set(rule, id)
      unclaimed.delete(id)
    }
    for (const rule of rules) if (rule.name && this.knows(rule.name)) claim(rule, rule.name)

    const open = (): Rule[] => rules.filter((rule) => !ids.has(rule))
    for (const likeness of LIKENESSES) {
      const candidates = new Map<string | undefined, string[]>()
      for (const [id, identity] of unclaimed) {
        const key = likeness(identity)
        if (key) candidates.set(key, [...(candidates.get(key) ?? []), id])
      }
      if (candidates.size === 0) continue
      for (const rule of open()) {
        // A name says that the rule is another, unless nothing but the name is new.
        if (rule.name && (likeness !== LIKENESSES[0] || rule.callback)) continue
        const id = candidates.get(likeness(identityOf(rule)))?.shift()
        if (id !== undefined) claim(rule, id)
      }
    }
    // A URL that is mended in the same step as an upgrade from format 1 has only its kind to go by.
    for (const [id, identity] of unclaimed) {
      const heirs = open().filter((rule) => !rule.name && outputOf(rule) === kindOf(identity))
      if (identity.conditions === undefined && heirs.length === 1) claim(heirs[0] as Rule, id)
    }

    const taken = new Set([...ids.values(), ...rules.flatMap(({ name }) => name ?? [])])
    const copies = new Map<string, number>()
    const isTaken = (id: string): boolean => taken.has(id) || this.knows(id)
    return rules.map((rule) => {
      const id = ids.get(rule) ?? rule.name ?? freeId(baseIdOf(rule), isTaken, copies)
      taken.add(id)
      return id === rule.id ? rule : { ...rule, id }
    })
  }

  /** Format 1 has the time when a rule began. Only its presence counts, since a clock can be wrong. */
  register(rule: Rule, now: number): void {
    if (!this.knows(rule.id)) this.#records.set(`since ${rule.id}`, now)
    if (rule.id === rule.name) return
    const identity = identityOf(rule)
    const stored = this.#records.get(`rule ${rule.id}`) as Identity | undefined
    if (stored?.address === identity.address && stored.conditions === identity.conditions) return
    this.#records.set(`rule ${rule.id}`, identity)
  }

  unregister(id: string): void {
    this.#records.set(`since ${id}`, undefined)
    this.#records.set(`rule ${id}`, undefined)
  }

  #storedUnnamed(): Map<string, Identity> {
    const found = new Map<string, Identity>()
    for (const [key] of this.#records.entries()) {
      if (!key.startsWith('since ')) continue
      const id = key.slice('since '.length)
      const address = UNNAMED_ID.exec(id)?.[1]
      const identity = this.#records.get(`rule ${id}`) as Identity | undefined
      if (identity) found.set(id, identity)
      else if (address) found.set(id, { address })
    }
    // Format 1 numbered the rules of one output in their order.
    return new Map([...found].sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1)))
  }
}

/** The schema has put the conditions' keys in one order. */
function identityOf(rule: Rule): Identity {
  return { address: baseIdOf(rule), conditions: digest(JSON.stringify(rule.when)) }
}
