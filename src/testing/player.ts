import type { SourceState } from '../../machines/source-machine.ts'
import { ReportGenerator } from '../reports/generator.ts'
import { Fault } from './fault.ts'
import type { Step } from './steps.ts'
import type { Trial } from './trial.ts'

const RUBBISH = '\u0001<{ this is no feed'
const RETRY_AFTER_S = 120

/** The messages that the feed serves. */
export interface Script {
  samples: Uint8Array[]
  index: ((links: string[]) => Uint8Array) | undefined
}

/** Does each step to a trial's source through its feed, and keeps track of what it must have heard. */
export class Player {
  /** The titles of the reports that were served whole, by fingerprint. */
  readonly owed = new Map<string, string>()
  readonly #trial: Trial
  readonly #script: Script
  /** The sample that the feed has come to, and whether it has yet been served whole. */
  #current = 0
  #served = false
  #last = 0

  constructor(trial: Trial, script: Script) {
    this.#trial = trial
    this.#script = script
  }

  async play(step: Step): Promise<void> {
    const trial = this.#trial
    const { feed } = trial
    const { state } = trial.status
    switch (step) {
      case 'start':
      case 'restart':
      case 'stop':
        return trial.command(step)
      case 'message':
        return this.#serve(this.#news())
      case 'repeat':
        return this.#serve(this.#last)
      case 'older message':
        return this.#serve(0)
      case 'rubbish':
        return this.#answer(() => feed.send(RUBBISH))
      case 'failed download':
        return this.#failDownload()
      case 'drop':
        return this.#answer(() => feed.drop())
      case 'drop in mid-message':
        return this.#answer(() => feed.breakOff(this.#bodyOf(this.#news())))
      case 'refused connection':
        return feed.whileDown(() => this.#waitOutBackoff())
      case 'wait out the backoff':
        return this.#waitOutBackoff()
      case 'silence':
        return this.#leave(state)
      default:
        return this.#refuse(Number(step))
    }
  }

  /** The next sample, unless the present one is still to get through. */
  #news(): number {
    if (this.#served && this.#current + 1 < this.#script.samples.length) {
      this.#current += 1
      this.#served = false
    }
    return this.#current
  }

  #linkTo(sample: number): URL {
    return new URL(`/messages/${sample + 1}`, this.#trial.feed.url)
  }

  /** The sample itself, or an index of all up to it. */
  #bodyOf(sample: number): Uint8Array {
    const { samples, index } = this.#script
    if (!index) return samples[sample] as Uint8Array
    const links = samples.slice(0, sample + 1).map((bytes, each) => {
      this.#trial.feed.files.set(this.#linkTo(each).pathname, bytes)
      return this.#linkTo(each).href
    })
    return index(links)
  }

  async #serve(sample: number): Promise<void> {
    const { source, feed, transport } = this.#trial
    await this.#answer(() => feed.send(this.#bodyOf(sample)))
    this.#last = sample
    this.#served ||= sample === this.#current

    const own = transport === 'webSocket' ? feed.socketUrl : feed.url
    const info = {
      name: this.#script.index ? this.#linkTo(sample).href : own,
      options: source.options,
    }
    const generator = new ReportGenerator(source, {})
    for (const event of source.extension.decode(this.#script.samples[sample] as Uint8Array, info)) {
      if (event === undefined || event instanceof Error) continue
      for (const { fingerprint, report } of generator.drafts(event, 0)) {
        this.owed.set(fingerprint, `"${report.title}" of sample ${sample + 1}`)
      }
    }
  }

  /** The index gets through, and the new message that it links to does so only at a later poll. */
  async #failDownload(): Promise<void> {
    const trial = this.#trial
    const { feed } = trial
    const errors = trial.errors.length
    const sample = this.#news()
    // With no message left to fail, a link that leads nowhere does as well.
    const link = this.#served
      ? new URL(`/messages/${feed.requests}-gone`, feed.url)
      : this.#linkTo(sample)
    const body = this.#served ? (this.#script.index?.([link.href]) ?? '') : this.#bodyOf(sample)
    feed.files.set(link.pathname, 503)
    await this.#answer(() => feed.send(body))
    const hasNoticed = (): boolean => trial.errors.length > errors && !trial.status.healthy
    if (!(await trial.tryAdvanceUntil(hasNoticed))) {
      const actual = trial.errors.length > errors ? 'it looks healthy' : 'no error'
      throw new Fault('it hides a failed download', 'an error, and not to look healthy', actual)
    }
    await this.#serve(sample)
  }

  async #refuse(status: number): Promise<void> {
    const trial = this.#trial
    if (trial.feed.isOpen) {
      trial.feed.drop()
      await trial.tryUntil(() => trial.status.state === 'backoff')
      await this.#waitOutBackoff()
    }
    const headers: Record<string, string> =
      status === 429 ? { 'retry-after': `${RETRY_AFTER_S}` } : {}
    await this.#answer(() => trial.feed.refuse(status, headers))
    await trial.tryUntil(() => ['backoff', 'faulted', 'stopped'].includes(trial.status.state))
    const waitS = (Date.parse(trial.status.retryAt ?? '') - trial.clock.now()) / 1000
    if (status === 429 && waitS < RETRY_AFTER_S) {
      throw new Fault('it ignores Retry-After', `a wait of ${RETRY_AFTER_S} s`, `${waitS} s`)
    }
  }

  /** Waits until the worker is listening, and then has the feed do something. */
  async #answer(act: () => void): Promise<void> {
    const trial = this.#trial
    const isListening = (): boolean => trial.feed.isAsked || trial.feed.isOpen
    const isIdle =
      trial.status.heardAt !== undefined && trial.status.since <= (trial.status.lastError?.at ?? '')
    if (trial.status.state === 'connected' || isIdle) {
      await trial.tryAdvanceUntil(() => isListening() || trial.status.state === 'backoff')
    }
    if (!(await trial.tryUntil(isListening))) {
      throw new Fault(
        'it sends no request to its feed',
        `a request for ${trial.feed.url}`,
        'none came',
      )
    }
    act()
    await trial.settle()
  }

  async #leave(state: SourceState): Promise<void> {
    await this.#trial.tryAdvanceUntil(() => this.#trial.status.state !== state)
  }

  async #waitOutBackoff(): Promise<void> {
    const trial = this.#trial
    trial.clock.advance(Date.parse(trial.status.retryAt ?? '') - trial.clock.now())
    await trial.tryUntil(() => trial.feed.isAsked || trial.status.state !== 'disconnected')
  }
}
