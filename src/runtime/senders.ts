import type { LedgerUpdate } from '../../actors/batch.ts'
import { ClientError } from '../../actors/errors.ts'
import type { Environment } from '../../actors/source-actor.ts'
import { doubtsAbout } from '../notify/describe.ts'
import type { DispatcherOptions } from '../notify/dispatcher.ts'
import { Notifier } from '../notify/notifier.ts'
import { checkRules, type NotifyRule, type Rule } from '../notify/rule.ts'
import { HomeAssistant } from '../outputs/home-assistant/home-assistant.ts'
import { homeAssistantSecrets } from '../outputs/home-assistant/options.ts'
import { secretsOf } from '../outputs/output.ts'
import type { PlaceOptions, Places } from '../places/index.ts'
import type { RecordSpace } from '../store/records.ts'
import type { Answers } from './answers.ts'
import type { ErrorChannel } from './error-channel.ts'
import type { RuntimeOptions } from './runtime.ts'

export interface SendersParts {
  environment: Environment
  ledger: DispatcherOptions['ledger']
  places: Places
  answers: Answers
  errors: ErrorChannel
}

/** The parts that send news out of the process. In a cluster, they run on one node at a time. */
export class Senders {
  readonly notifier: Notifier
  readonly #homeAssistant: HomeAssistant | undefined
  readonly #parts: SendersParts
  /** The sources that the notifier knows to be part of the way through a message. */
  #reading: readonly string[] = []
  #hasStarted = false

  constructor(options: RuntimeOptions, parts: SendersParts) {
    const { notify = [], locale = 'en', timeZone, cluster, homeAssistant } = options
    const { environment, ledger, places, answers, errors } = parts
    this.#parts = parts
    this.notifier = new Notifier(notify, {
      environment,
      locale,
      timeZone,
      ledger,
      places,
      inCluster: cluster !== undefined,
      freshness: () => answers.freshness(),
      onError: (error) => errors.fail('notify', error),
    })
    errors.addSecrets(notify.flatMap(secretsOf))
    if (!homeAssistant) return

    errors.addSecrets(homeAssistantSecrets(homeAssistant))
    this.#homeAssistant = new HomeAssistant(homeAssistant, {
      environment,
      places: () => places.names(),
      impact: (name) => answers.impact(name),
      onError: (error) => errors.fail('homeAssistant', error),
    })
    places.onChange(() => this.noteChange())
    for (const name of places.names()) this.#addEventRule(name)
  }

  /** Whether there is anything to send. */
  get isConfigured(): boolean {
    return this.notifier.hasRules || this.#homeAssistant !== undefined
  }

  /** Called on every node as it starts, when listeners are there to hear of doubtful rules. */
  start(): void {
    this.#hasStarted = true
    this.#warnOfDoubts(this.notifier.rules)
  }

  run(records: RecordSpace, signal: AbortSignal): void {
    this.notifier.run(records, signal)
    this.#homeAssistant?.run(signal)
  }

  addRule(rule: NotifyRule & { name: string }): void {
    this.notifier.addRule(rule)
    this.#parts.errors.addSecrets(secretsOf(rule))
    if (this.#hasStarted) this.#warnOfDoubts(checkRules([rule]))
  }

  addPlace(name: string, place: PlaceOptions): void {
    const { places } = this.#parts
    const isNew = places.get(name) === undefined
    places.add(name, place)
    if (isNew) this.#addEventRule(name)
    this.noteChange()
  }

  removePlace(name: string): void {
    this.notifier.checkUnused(name)
    const { places } = this.#parts
    const rule = places.get(name) && this.#homeAssistant?.ruleFor(name)
    if (rule) this.notifier.removeRule(rule.name)
    places.remove(name)
    this.noteChange()
  }

  /** Takes an update that is durable. */
  note({ changes, trailer }: LedgerUpdate): void {
    const { notifier } = this
    const before = this.#reading
    const reading = (this.#reading = trailer?.reading ?? before)
    for (const source of reading) notifier.setReading(source, true)
    if (changes.length > 0) {
      notifier.note(changes)
      this.noteChange()
    }
    for (const source of before) if (!reading.includes(source)) notifier.setReading(source, false)
  }

  /** A source or a place has changed. */
  noteChange(): void {
    this.#homeAssistant?.noteChange()
  }

  /** Publishes an error for each likely mistake in a rule, such as a misspelt hazard. */
  #warnOfDoubts(rules: readonly Rule[]): void {
    for (const rule of rules) {
      for (const doubt of doubtsAbout(rule, { sourceIds: [], isBuiltIn: false })) {
        this.#parts.errors.fail('notify', new ClientError(`${rule.id}: ${doubt}`))
      }
    }
  }

  #addEventRule(place: string): void {
    const rule = this.#homeAssistant?.ruleFor(place)
    if (rule) this.notifier.addRule(rule, { internal: true })
  }
}
