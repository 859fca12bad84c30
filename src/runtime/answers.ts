import type { Clock } from '../../actors/clock.ts'
import { ClientError } from '../../actors/errors.ts'
import type { Intake } from '../../actors/intake.ts'
import type { SourceStatus } from '../../actors/source-actor.ts'
import { impactAt } from '../places/index.ts'
import type { Impact, ImpactQuery, PlaceOptions, Places } from '../places/index.ts'
import { checkQuery, groupQuerySchema, historyQuerySchema } from '../query/queries.ts'
import type { Freshness, HistoryPage, Snapshot } from '../query/snapshot.ts'
import type { GroupDetail, GroupQuery, Views } from '../query/views.ts'
import type { HistoryQuery, Store } from '../store/store.ts'

export interface AnswersParts {
  clock: Clock
  intake: Pick<Intake, 'flush'>
  views: Views
  places: Places
  store: Store | undefined
  statuses: () => SourceStatus[]
  isStale: () => boolean
}

/** Answers queries. Each answer has all that the sources have delivered, and says how fresh it is. */
export class Answers {
  readonly #parts: AnswersParts

  constructor(parts: AnswersParts) {
    this.#parts = parts
  }

  freshness(): Freshness {
    const { clock, statuses, isStale } = this.#parts
    const at = new Date(clock.now()).toISOString()
    const sources = statuses()
    return isStale() ? { at, stale: true, sources } : { at, sources }
  }

  snapshot(query: GroupQuery = {}): Snapshot {
    const { intake, views } = this.#parts
    checkQuery(groupQuerySchema, query)
    intake.flush()
    return { ...this.freshness(), ...views.page(query) }
  }

  group(id: string, locale: string | undefined): GroupDetail | undefined {
    const { intake, views } = this.#parts
    intake.flush()
    return views.detail(id, locale)
  }

  async history(
    query: HistoryQuery & { locale?: string },
    signal?: AbortSignal,
  ): Promise<HistoryPage> {
    const { intake, views, store } = this.#parts
    if (!store) throw new ClientError('history needs a store; on the command line, give --data')
    checkQuery(historyQuerySchema, query)
    intake.flush()
    const { reports, next } = await store.search(query, signal)
    return {
      reports: reports.map((stored) => views.stored(stored, query.locale)),
      ...(next && { next }),
    }
  }

  impact(place: string | PlaceOptions, query: ImpactQuery = {}): Impact {
    const { intake, views, places } = this.#parts
    intake.flush()
    return impactAt(places.locate(place), query, {
      freshness: this.freshness(),
      groups: (sinceMs) => views.recent(sinceMs),
      translate: (report, locale) => views.report(report, locale),
    })
  }
}
