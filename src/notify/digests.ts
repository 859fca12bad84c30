import type { Clock } from '../../actors/clock.ts'
import type { Json } from '../../machines/report.ts'
import type { GroupNotification, Notification } from '../outputs/notification.ts'
import type { RecordSpace } from '../store/records.ts'
import { quietForMs } from './quiet-hours.ts'
import type { Rule } from './rule.ts'

export interface DigestsOptions {
  clock: Clock
  records: RecordSpace
  /** The zone of a rule's quiet hours. Default: the machine's. */
  zoneOf: (rule: Rule) => string | undefined
  send: (rule: Rule, notification: Notification) => void
  /** Makes one notification of several, which are given the gravest first. */
  sumUp: (rule: Rule, held: GroupNotification[]) => Notification
}

/** What waits for one rule. It exists only while small news is being held back. */
interface Hold {
  held: GroupNotification[]
  timer: unknown
}

/** From this severity on, a warning makes a sound during quiet hours too. */
const GRAVE_SEVERITY = 0.75

/** With so many waiting, the digest goes out early. */
const MAX_HELD = 500

/**
 * Holds small news back during a rule's quiet hours, and for `digestMs` after it last sent some,
 * and then sends it as one digest. What is urgent never waits. What is held is stored.
 */
export class Digests {
  readonly #options: DigestsOptions
  readonly #holds = new Map<string, Hold>()

  constructor(options: DigestsOptions) {
    this.#options = options
    for (const [key, value] of options.records.entries()) {
      if (!key.startsWith('held ')) continue
      const [, id = ''] = key.split(' ')
      const hold = this.#holds.get(id) ?? { held: [], timer: undefined }
      this.#holds.set(id, hold)
      hold.held.push(value as unknown as GroupNotification)
    }
    for (const { held } of this.#holds.values())
      held.sort((a, b) => Date.parse(a.at) - Date.parse(b.at))
  }

  /** Takes up what was held for a rule before a restart or an edit. */
  resume(rule: Rule): void {
    if (this.#holds.has(rule.id)) this.#release(rule)
  }

  /** Stops the rule's timer. What is held stays stored. */
  pause(id: string): void {
    const hold = this.#holds.get(id)
    if (hold?.timer !== undefined) this.#options.clock.clearTimeout(hold.timer)
    if (hold?.held.length === 0) this.#holds.delete(id)
  }

  offer(rule: Rule, notification: GroupNotification): void {
    const { send, records } = this.#options
    const quietMs = this.#quietForMs(rule)
    const hold = this.#holds.get(rule.id)
    if (notification.urgent) {
      // Order holds within a group, so what waits of the same group goes first.
      const ids = [notification.group.id, ...notification.group.aliases]
      const earlier = hold?.held.filter(({ group }) => ids.includes(group.id)) ?? []
      for (const each of this.#take(rule, earlier)) send(rule, { ...each, quiet: true })
      const isQuiet = quietMs > 0 && (notification.severity ?? GRAVE_SEVERITY) < GRAVE_SEVERITY
      return send(rule, isQuiet ? { ...notification, quiet: true } : notification)
    }
    if (!hold && quietMs === 0) {
      send(rule, notification)
      return this.#wait(rule, rule.digestMs)
    }
    if (!hold) this.#wait(rule, quietMs)
    records.set(keyOf(rule, notification), notification as unknown as Json)
    if ((this.#holds.get(rule.id)?.held.push(notification) ?? 0) >= MAX_HELD) this.#flush(rule)
  }

  #release(rule: Rule): void {
    const quietMs = this.#quietForMs(rule)
    if (quietMs > 0) return this.#wait(rule, quietMs)
    const hadNews = this.#flush(rule)
    this.#holds.delete(rule.id)
    if (hadNews) this.#wait(rule, rule.digestMs)
  }

  #flush(rule: Rule): boolean {
    const { send, sumUp } = this.#options
    const held = this.#take(rule, this.#holds.get(rule.id)?.held ?? [])
    const [only] = held
    if (!only) return false
    const news = held.length === 1 ? only : sumUp(rule, latestByGroup(held))
    send(rule, this.#quietForMs(rule) > 0 ? { ...news, quiet: true } : news)
    return true
  }

  #take(rule: Rule, taken: GroupNotification[]): GroupNotification[] {
    const hold = this.#holds.get(rule.id)
    if (hold) hold.held = hold.held.filter((each) => !taken.includes(each))
    for (const each of taken) this.#options.records.set(keyOf(rule, each), undefined)
    return taken
  }

  #wait(rule: Rule, ms: number | undefined): void {
    if (ms === undefined) return
    const timer = this.#options.clock.setTimeout(() => this.#release(rule), ms)
    this.#holds.set(rule.id, { held: this.#holds.get(rule.id)?.held ?? [], timer })
  }

  #quietForMs(rule: Rule): number {
    const { clock, zoneOf } = this.#options
    return rule.quietHours ? quietForMs(rule.quietHours, clock.now(), zoneOf(rule)) : 0
  }
}

function latestByGroup(held: GroupNotification[]): GroupNotification[] {
  const latest = new Map(held.map((each) => [`${each.group.id} ${each.matter}`, each]))
  const size = ({ severity = 0, group }: GroupNotification): number =>
    severity * 100 + (group.summary.magnitude ?? 0)
  return [...latest.values()].sort((a, b) => size(b) - size(a))
}

function keyOf(rule: Rule, { id }: GroupNotification): string {
  return `held ${rule.id} ${id}`
}
