import { AssertionError } from 'node:assert'
import type { SourceState } from '../../machines/source-machine.ts'
import type { Conditions } from '../notify/rule.ts'
import { checkKeys } from './check-keys.ts'
import { checkLogin } from './check-login.ts'
import { checkMeaning } from './check-meaning.ts'
import { checkReports } from './check-reports.ts'
import { checkStop, playSequence, type Verdict } from './contract.ts'
import type { Expectation } from './expectation.ts'
import { Fault } from './fault.ts'
import type { Script } from './player.ts'
import { everyStep, flapping, randomWalk, seeded, shortenings } from './sequences.ts'
import { stepsFor, type Step } from './steps.ts'
import { storyOf } from './story.ts'
import { bytesOf, sourceAt, type Sample, type Subject } from './subject.ts'
import { Trial, type TrialOptions } from './trial.ts'

/** The options of `checkExtension`. */
export interface CheckOptions extends TrialOptions {
  /** Valid messages, oldest first. Two or more that revise each other test the most. */
  samples: readonly Sample[]
  /** What should hold after each sample, in the order of the samples. */
  expected?: readonly (Expectation | undefined)[]
  /** The conditions of the rule whose notifications are checked. Default: all actual reports. */
  when?: Conditions
  /** The version of the extension that its users run now, to check the upgrade from it. */
  previous?: Subject
  /** For a feed that is an index of links: makes it from the samples' URLs, oldest first. */
  index?: (links: string[]) => Sample
  /** Of the random sequences. Default 1. */
  seed?: number
  /** How many random sequences follow the systematic ones. Default 10. */
  runs?: number
}

/** What a check that passed has covered. */
export interface CheckResult {
  seed: number
  sequences: number
  /** Those of `sourceModel` that the source took, like `connected -silence-> disconnected`. */
  transitions: string[]
  /** How many reports the samples make. */
  reports: number
  /** What could not be checked, and why. */
  skipped: string[]
}

const WALK_LENGTH = 12

/** Each try at a shorter sequence that still fails waits out the kit's patience. */
const MAX_SHRINK_MS = 15_000

/**
 * Holds an extension to its contract: against a loopback feed that misbehaves in every way that
 * the model knows, and by checks on its reports, its keys and what its samples come to.
 *
 * @throws An `AssertionError` with the fault, the shortest sequence that shows it, and the seed.
 * @example
 * test('gauge', () => checkExtension(gauge, { samples: [first, revised] }))
 */
export async function checkExtension(
  extension: Subject,
  options: CheckOptions,
): Promise<CheckResult> {
  const { seed = 1, runs = 10, index, login } = options
  const samples = options.samples.map(bytesOf)
  const script: Script = { samples, index: index && ((links) => bytesOf(index(links))) }
  const withTrial = async <T>(use: (trial: Trial) => Promise<T>): Promise<T> => {
    const trial = await Trial.start(extension, options)
    return use(trial).finally(() => trial.close())
  }
  const play = (sequence: Step[]): Promise<Verdict> =>
    withTrial((trial) => playSequence(trial, script, sequence))
  const { source, transport, url } = await withTrial(async (trial) => trial)
  const choices = (state: SourceState): Step[] =>
    stepsFor(state, { isSocket: transport === 'webSocket', hasIndex: !!index, hasLogin: !!login })

  let played: Step[] = []
  try {
    const { reports, skipped } = checkReports(source, samples)
    await checkKeys(source, samples)
    const { expected = [], previous, when } = options
    const unchecked = await checkMeaning(source, storyOf(samples, reports, when), {
      expected,
      previous: previous && { ...sourceAt(previous, url, options.options), id: source.id },
      random: seeded(seed),
    })
    skipped.push(...unchecked)
    const result = { seed, sequences: 0, transitions: [], reports: reports.flat().length, skipped }
    if (!transport) {
      played = ['start', 'stop']
      await withTrial(startAndStop)
      return { ...result, skipped: [...skipped, 'faults of the feed, as no transport was given'] }
    }

    if (login) await checkLogin(login.path, withTrial)

    const random = seeded(seed)
    const walks = Array.from({ length: runs }, () => randomWalk(choices, WALK_LENGTH, random))
    const systematic = everyStep(choices)
    const sequences = [...systematic, flapping(), ...walks]
    const transitions = new Set<string>()
    for (const sequence of sequences) {
      let verdict = await play(sequence)
      if (verdict.fault && !systematic.includes(sequence))
        verdict = await shrink(verdict, play, choices)
      played = verdict.played
      if (verdict.fault) throw verdict.fault
      for (const transition of verdict.transitions) transitions.add(transition)
    }
    return { ...result, sequences: sequences.length, transitions: [...transitions].sort() }
  } catch (error) {
    if (!(error instanceof Fault)) throw error
    const sequence = played.length > 0 ? `\n  sequence: ${played.join(', ')}` : ''
    throw new AssertionError({
      message: `${source.extension.id}: ${error.message}${sequence}\n  seed:     ${seed}`,
    })
  }
}

async function startAndStop(trial: Trial): Promise<void> {
  await trial.command('start')
  await trial.command('stop')
  await checkStop(trial)
}

async function shrink(
  failing: Verdict,
  play: (sequence: Step[]) => Promise<Verdict>,
  choices: (state: SourceState) => Step[],
  giveUpAt = performance.now() + MAX_SHRINK_MS,
): Promise<Verdict> {
  for (const shorter of shortenings(failing.played, choices)) {
    if (performance.now() > giveUpAt) break
    const verdict = await play(shorter)
    if (verdict.fault && verdict.played.length < failing.played.length)
      return shrink(verdict, play, choices, giveUpAt)
  }
  return failing
}
