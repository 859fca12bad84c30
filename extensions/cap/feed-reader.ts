import { setImmediate } from 'node:timers/promises'
import type { FeedLink, Poll, XmlElement } from '../sdk/index.ts'
import type { CapAlert } from './alert.ts'
import { isAlert, readDocument, rootOf } from './decode.ts'
import { alertsIn, entriesOf, isSelfContained, linksOf } from './feed.ts'
import { isGdacsItem } from './issuers/gdacs-items.ts'
import { GdacsOutlines } from './issuers/gdacs-outlines.ts'
import { followAndRenew, ListedAlerts } from './renewal.ts'

/** Handles what one source's feed answers: an index, an envelope of alerts, or a single alert. */
export class FeedReader {
  readonly #lifetimeHours: number
  readonly #listed: ListedAlerts
  readonly #outlines = new GdacsOutlines()
  /** The GDACS events of the last poll, as JSON. */
  #emitted = new Set<string>()
  #wasReadable = true

  constructor(lifetimeHours: number) {
    this.#lifetimeHours = lifetimeHours
    this.#listed = new ListedAlerts(lifetimeHours)
  }

  /** Returns whether all of it was handled. */
  async read(body: Uint8Array, poll: Poll<CapAlert>): Promise<boolean> {
    const { checkpoint } = poll
    const root = await rootOf(body)
    const entries = root && entriesOf(root)
    // Not `poll.first`, which stays true while none of an index's links can be read.
    const history = checkpoint.get('listed') === undefined
    const holdsAlerts = !entries || entries.some(isSelfContained)
    const held = root && (await this.#alertsIn(root))

    if (held?.alerts.length && entries?.some(isGdacsItem)) {
      held.alerts = await this.#outlines.addTo(held.alerts, poll)
      await this.#emitChanged(held.alerts, held.errors, poll, history)
    } else if (holdsAlerts || !this.#wasReadable) {
      await this.#receive(body, poll, history)
    }
    if (held && this.#wasReadable) {
      for (const alert of this.#listed.update(held.alerts, poll.clock.now(), held.isWhole)) {
        await poll.emit(alert, { history })
      }
    }

    const links = linksOf(entries ?? [])
    const isUseless = !holdsAlerts && entries.length > 0 && links.length === 0
    if (isUseless) {
      poll.error(
        new Error(`the index has ${entries.length} entries, but none links to a CAP alert`),
      )
    }
    poll.setMissing('alerts', isUseless)
    this.#wasReadable &&= !isUseless
    const lifetimeHours = this.#lifetimeHours
    const followed = !entries || (await followAndRenew(poll, links, { history, lifetimeHours }))
    if (entries || this.#wasReadable) checkpoint.set('listed', true)
    return this.#wasReadable && followed
  }

  /** Follows the links of tsunami.gov's bulletin list. Returns whether all were read. */
  async readBulletins(body: Uint8Array, links: FeedLink[], poll: Poll<CapAlert>): Promise<boolean> {
    const { checkpoint } = poll
    // The list reaches back for weeks, so what is in it at first is history even after an upgrade.
    const history = checkpoint.get('bulletins listed') === undefined
    if (!this.#wasReadable) await this.#receive(body, poll, history)
    poll.setMissing('alerts', false)
    const followed = await poll.follow(links, { history })
    checkpoint.set('bulletins listed', true)
    checkpoint.set('listed', true)
    return followed
  }

  /**
   * A mere index goes through the decoder only to show that the feed can be read again. Otherwise
   * its being readable would hide that its alerts are not.
   */
  async #receive(
    body: Uint8Array,
    { receive, url }: Poll<CapAlert>,
    history: boolean,
  ): Promise<void> {
    const name = url.origin + url.pathname
    this.#wasReadable = await receive(body, { name, listing: 'feed', history })
  }

  async #alertsIn(
    root: XmlElement,
  ): Promise<{ alerts: CapAlert[]; errors: Error[]; isWhole: boolean } | undefined> {
    const alerts: CapAlert[] = []
    const errors: Error[] = []
    try {
      for (const item of readDocument(root, { options: { lifetimeHours: this.#lifetimeHours } })) {
        if (item instanceof Error) errors.push(item)
        if (isAlert(item) && alerts.push(item) % 20 === 0) await setImmediate()
      }
    } catch {
      // It is no CAP at all, which the decoder reports.
      return undefined
    }
    const expected = entriesOf(root)?.filter(isSelfContained) ?? alertsIn(root)
    return { alerts, errors, isWhole: alerts.length >= expected.length }
  }

  /** Does for events that did not come through the decoder what `listing` does for those that do. */
  async #emitChanged(
    alerts: CapAlert[],
    errors: Error[],
    poll: Poll<CapAlert>,
    history: boolean,
  ): Promise<void> {
    for (const error of errors.slice(0, 20)) poll.error(error)
    const now = new Map(alerts.map((alert) => [JSON.stringify(alert), alert]))
    // After an error all are emitted, which shows that the feed can still be read.
    if (errors.length > 0 || !this.#wasReadable) this.#emitted.clear()
    for (const [text, alert] of now) {
      if (!this.#emitted.has(text)) await poll.emit(alert, { history })
    }
    // What an aborted run emits is dropped, so the next run must emit it again.
    poll.signal.throwIfAborted()
    this.#emitted = new Set(now.keys())
    this.#wasReadable = true
  }
}
