import { getInitialSnapshot, getNextSnapshot, setup } from 'xstate'
import type { ReportState } from './report.ts'

/** What is true now of a report, or of one of its areas. */
export interface ValidityFacts {
  /** Other reports cover each of its unit keys, or each of its areas. */
  covered: boolean
  /** Its end has passed, or an operator has dismissed it. */
  expired: boolean
  /** It announces a danger that lasts until a time, or until it is lifted. */
  pinned: boolean
}

/**
 * The life of a report, and of each of its areas. Each `assess` event brings the facts as they are now. A report can come
 * back: covering lapses when the coverer is cancelled, and expiry when the clock is set back.
 */
export const validityMachine = setup({
  types: { events: {} as { type: 'assess' } & ValidityFacts },
  guards: {
    isCovered: ({ event }) => event.covered,
    hasExpired: ({ event }) => !event.covered && event.expired,
    isPinned: ({ event }) => !event.covered && !event.expired && event.pinned,
    simplyHolds: ({ event }) => !event.covered && !event.expired && !event.pinned,
  },
}).createMachine({
  id: 'validity',
  initial: 'current',
  states: {
    current: {
      description: 'Holds, and announces no danger that lasts.',
      on: {
        assess: [
          { guard: 'isCovered', target: 'covered' },
          { guard: 'hasExpired', target: 'expired' },
          { guard: 'isPinned', target: 'ongoing' },
        ],
      },
    },
    ongoing: {
      description: 'In force, and pinned.',
      on: {
        assess: [
          { guard: 'isCovered', target: 'covered' },
          { guard: 'hasExpired', target: 'expired' },
          { guard: 'simplyHolds', target: 'current' },
        ],
      },
    },
    expired: {
      description: 'Ran out. It still covers others.',
      on: {
        assess: [
          { guard: 'isCovered', target: 'covered' },
          { guard: 'isPinned', target: 'ongoing' },
          { guard: 'simplyHolds', target: 'current' },
        ],
      },
    },
    covered: {
      description: 'Replaced by other reports.',
      on: {
        assess: [
          { guard: 'hasExpired', target: 'expired' },
          { guard: 'isPinned', target: 'ongoing' },
          { guard: 'simplyHolds', target: 'current' },
        ],
      },
    },
  },
})

export const initialValidity: ReportState = getInitialSnapshot(validityMachine).value

/** The chart has no context, so each of its 32 answers needs working out only once. */
const answers: Record<ReportState, ReportState[]> = {
  current: [],
  ongoing: [],
  expired: [],
  covered: [],
}

/** Moves a report through the chart, without an actor for it. */
export function nextValidity(state: ReportState, facts: ValidityFacts): ReportState {
  const index = Number(facts.covered) * 4 + Number(facts.expired) * 2 + Number(facts.pinned)
  return (answers[state][index] ??= getNextSnapshot(
    validityMachine,
    validityMachine.resolveState({ value: state }),
    { type: 'assess', ...facts },
  ).value)
}
