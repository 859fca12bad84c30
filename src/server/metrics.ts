import type { SourceState } from '../../machines/source-machine.ts'
import type { Engine } from '../runtime/engine.ts'

type Sample = [labels: Record<string, string>, value: number]

const STATES: SourceState[] = ['connected', 'disconnected', 'backoff', 'faulted', 'stopped']

/** Counts what passes, and writes it out in Prometheus's text format. */
export class Metrics {
  readonly #runtime: Engine
  readonly #reports = new Map<string, number>()
  readonly #requests = new Map<string, Sample>()

  constructor(runtime: Engine, stopping: AbortSignal) {
    this.#runtime = runtime
    const off = runtime.on('report', ({ report: { source }, previous }) => {
      if (!previous) this.#reports.set(source, (this.#reports.get(source) ?? 0) + 1)
    })
    stopping.addEventListener('abort', off)
  }

  countRequest(route: string, status: number): void {
    const key = `${route} ${status}`
    const count = this.#requests.get(key)?.[1] ?? 0
    this.#requests.set(key, [{ route, status: String(status) }, count + 1])
  }

  text(streams: number): string {
    const runtime = this.#runtime
    const { sources, stale } = runtime.freshness()
    const { groups, ongoing } = runtime.views.counts()
    const bySource = (value: (source: (typeof sources)[number]) => number): Sample[] =>
      sources.map((source) => [{ source: source.id }, value(source)])
    const states = sources.flatMap(({ id, state: now }) =>
      STATES.map((state): Sample => [{ source: id, state }, Number(state === now)]),
    )
    const heard = bySource(({ heardAt }) => (heardAt ? Date.parse(heardAt) / 1000 : 0))
    return [
      family('source_state', "1 for each source's present state", states),
      family(
        'source_healthy',
        '1 when connected and readable',
        bySource(({ healthy }) => Number(healthy)),
      ),
      family('source_heard_timestamp_seconds', 'The last sign of life, or 0', heard),
      family(
        'source_errors_total',
        'Errors of any kind',
        bySource(({ errors }) => errors),
      ),
      family(
        'reports_total',
        'New reports',
        bySource(({ id }) => this.#reports.get(id) ?? 0),
      ),
      family('groups', 'Groups in memory', [[{}, groups]]),
      family('groups_ongoing', 'Groups with an ongoing report', [[{}, ongoing]]),
      family('stale', '1 while reports may be missing', [[{}, Number(stale === true)]]),
      family('notifications_waiting', 'Notifications not yet delivered', [
        [{}, runtime.notifier.waiting],
      ]),
      family('outputs_suspended', 'Notification rules whose output no longer exists', [
        [{}, runtime.notifier.suspended.length],
      ]),
      family('change_streams', 'Open change streams', [[{}, streams]]),
      family('http_requests_total', 'Requests answered', [...this.#requests.values()]),
    ].join('')
  }
}

function family(suffix: string, help: string, samples: Sample[]): string {
  const name = `tremorline_${suffix}`
  const type = name.endsWith('_total') ? 'counter' : 'gauge'
  const lines = samples.map(([labels, value]) => {
    const pairs = Object.entries(labels).map(([key, text]) => `${key}=${JSON.stringify(text)}`)
    return `${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}\n`
  })
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${lines.join('')}`
}
