import { isDeepStrictEqual } from 'node:util'
import { messageOf } from '../../actors/errors.ts'
import type { Source } from '../../extensions/sdk/extension.ts'
import { secretsOf } from '../outputs/output.ts'
import { Engine } from '../runtime/engine.ts'
import type { Config } from './config.ts'
import type { Output } from './output.ts'
import type { Setup } from './setup.ts'

export interface ReloaderOptions {
  /** What the runtime was made from. */
  first: Setup
  /** Reads the config file again. */
  load: () => Promise<Setup>
  output: Output
  /** Called once a new config is known to be good. */
  onApplying: (setup: Setup) => void
}

const RELOADED_KEYS = ['sources', 'places', 'notify', 'secrets', 'isEmpty']

/** Applies a changed config file to a running runtime, whole or not at all. */
export class Reloader {
  readonly #options: ReloaderOptions
  #current: Setup
  /** Reloads wait for the start, and for each other. */
  #ready: Promise<Engine>
  #onStarted: (runtime: Engine) => void = () => {}

  constructor(options: ReloaderOptions) {
    this.#options = options
    this.#current = options.first
    this.#ready = new Promise((resolve) => (this.#onStarted = resolve))
  }

  attach(runtime: Engine): void {
    this.#onStarted(runtime)
  }

  reload(): void {
    this.#ready = this.#ready.then(async (runtime) => {
      await this.#reload(runtime).catch((error: unknown) => {
        const text = `not reloaded, so the old config keeps running: ${messageOf(error)}`
        this.#options.output.logger.error({ source: 'config' }, text)
      })
      return runtime
    })
  }

  async #reload(runtime: Engine): Promise<void> {
    const { first, load, output, onApplying } = this.#options
    if (first.config.file === undefined) throw new Error('it was started without a config file')
    const next = await load()
    // An editor may empty a file before it writes it. That would read as the public feeds and no rules.
    if (next.config.isEmpty) throw new Error(`${first.config.file} is empty`)
    const { sources, places, notify = [], secrets = [] } = next.options
    // A runtime checks its options when it is made, and opens nothing until it is started.
    await new Engine({ ...first.options, sources, places, notify, secrets }).stop()

    runtime.addSecrets([...secrets, ...notify.flatMap(secretsOf)])
    const before = this.#current.options
    this.#current = next
    onApplying(next)
    // A rule's place must exist for as long as the rule does.
    for (const [name, place] of Object.entries(places ?? {})) {
      if (!isDeepStrictEqual(place, before.places?.[name])) runtime.addPlace(name, place)
    }
    runtime.notifier.setRules(notify)
    for (const name of Object.keys(before.places ?? {})) {
      if (!Object.hasOwn(places ?? {}, name)) runtime.removePlace(name)
    }
    replaceSources(runtime, before.sources ?? [], sources ?? [])

    output.say(`Reloaded ${first.config.file}`)
    const ignored = changedKeys(first.config, next.config).filter((k) => !RELOADED_KEYS.includes(k))
    if (ignored.length > 0) {
      output.logger.warn({ source: 'config' }, `restart to apply ${ignored.join(', ')}`)
    }
  }
}

/** A source that is unchanged keeps its connection. One that has faulted gets another try. */
function replaceSources(
  runtime: Engine,
  before: readonly Source[],
  after: readonly Source[],
): void {
  const wanted = new Map(after.map((source) => [source.id, source]))
  const kept = new Set<string>()
  for (const source of before) {
    if (isDeepStrictEqual(source, wanted.get(source.id))) kept.add(source.id)
    else runtime.remove(source.id)
  }
  for (const source of after) if (!kept.has(source.id)) runtime.add(source)
  for (const { id, state } of runtime.sources()) {
    if (state === 'faulted' && kept.has(id)) runtime.restart(id)
  }
}

function changedKeys(a: Config, b: Config): string[] {
  const keys = Object.keys({ ...a, ...b }) as (keyof Config)[]
  return keys.filter((key) => !isDeepStrictEqual(a[key], b[key]))
}
