import type { SourceStatus } from '../../../actors/source-actor.ts'
import type { Group } from '../../../machines/group.ts'
import type { Change } from '../../query/change.ts'
import type { Freshness, Snapshot } from '../../query/snapshot.ts'
import { Refusal, SILENCE_MS, type Client } from './client.ts'
import { Model } from './model.ts'

/** `live` only while the server vouches that the page has everything. `locked` wants a token. */
export type Link = 'connecting' | 'live' | 'lost' | 'locked'

const PAGE_SIZE = '5000'
const FIRST_RETRY_MS = 500
const LAST_RETRY_MS = 8_000

/** Keeps a model in step with the server, and knows when it is not. */
export class Connection {
  model = new Model()
  sources: SourceStatus[] = []
  /** The server says that it may be missing reports. */
  isServerStale = false
  /** The server's time when it last vouched for the model. */
  confirmedAt: number | undefined
  #link: Link = 'connecting'
  #heard = { at: Date.now(), wall: Date.now(), steady: performance.now() }
  readonly #onChange: () => void

  constructor(onChange: () => void) {
    this.#onChange = onChange
  }

  get link(): Link {
    return this.#link === 'live' && this.#sinceHeard() > SILENCE_MS ? 'lost' : this.#link
  }

  /** The server's time. The browser's clock only measures how long ago it was told. */
  now(): number {
    return this.#heard.at + this.#sinceHeard()
  }

  /** Loads the groups and follows their changes, until the signal aborts or a token is wanted. */
  async follow(client: Client, signal: AbortSignal): Promise<void> {
    if (this.#link !== 'lost') this.#setLink('connecting')
    let position: string | undefined
    let retryMs = FIRST_RETRY_MS
    while (!signal.aborted) {
      let refusal: unknown
      try {
        position ??= await this.#load(client, signal)
        for await (const event of client.events('v1/changes', { lastEventId: position }, signal)) {
          position = this.#take(event.name, event.data) ? event.id : undefined
          if (position === undefined) break
          if (event.name === 'freshness') retryMs = FIRST_RETRY_MS
        }
      } catch (error) {
        refusal = error instanceof Refusal && error.status
      }
      if (signal.aborted) return
      if (refusal === 401) return this.#setLink('locked')
      this.#setLink('lost')
      const isReset = position === undefined && refusal === undefined
      await new Promise((resolve) => setTimeout(resolve, isReset ? FIRST_RETRY_MS : retryMs))
      retryMs = Math.min(retryMs * 2, LAST_RETRY_MS)
    }
  }

  /** Returns the first page's place in the stream, from which changes cover the later pages too. */
  async #load(client: Client, signal: AbortSignal): Promise<string> {
    type Page = Snapshot & { lastEventId: string }
    const ask = (cursor?: string): Promise<Page> =>
      client.json<Page>('v1/groups', { limit: PAGE_SIZE, cursor }, signal)
    const first = await ask()
    let groups: Group[] = first.groups
    let page = first
    while (page.next !== undefined) {
      page = await ask(page.next)
      groups = groups.concat(page.groups)
    }
    this.model = new Model(groups)
    this.#hear(page)
    this.#onChange()
    return first.lastEventId
  }

  /** Returns false when the groups must be loaded again. */
  #take(name: string, data: unknown): boolean {
    this.#onChange()
    if (name === 'freshness') {
      this.#hear(data as Freshness)
      this.#link = 'live'
    }
    const change = data as Change
    if (change.type === 'report' || change.type === 'group') return this.model.apply(change)
    if (change.type === 'source') {
      const index = this.sources.findIndex(({ id }) => id === change.id)
      this.sources = index < 0 ? [...this.sources, change] : this.sources.with(index, change)
      if (change.removed) this.sources = this.sources.filter(({ id }) => id !== change.id)
    }
    return name !== 'reset'
  }

  #hear({ at, stale = false, sources }: Freshness): void {
    this.confirmedAt = Date.parse(at)
    this.#heard = { at: this.confirmedAt, wall: Date.now(), steady: performance.now() }
    this.isServerStale = stale
    this.sources = sources
  }

  /** The steady clock may stop while a laptop sleeps, and the wall clock may be set back. */
  #sinceHeard(): number {
    return Math.max(Date.now() - this.#heard.wall, performance.now() - this.#heard.steady)
  }

  #setLink(link: Link): void {
    this.#link = link
    this.#onChange()
  }
}
