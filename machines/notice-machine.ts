import { setup, transition } from 'xstate'

/** What has become of a matter since the rule last looked at it. */
export type NoticeEvent =
  /** Something is graver than the subscriber was told, or they were told nothing. */
  | 'raised'
  /** It is in force, and the subscriber knows as much. */
  | 'held'
  /** It is still in force, at a lower level or severity. */
  | 'lowered'
  /** It matches, but was there before the rule or its source began to listen. */
  | 'predated'
  /** It reached its end time, or an operator dismissed it. */
  | 'ranOut'
  /** Another warning has taken over, or the rule no longer selects it. */
  | 'replaced'
  | 'lifted'
  /** It was never so. */
  | 'withdrawn'

export type NoticeState =
  'untold' | 'noted' | 'warned' | 'lapsed' | 'replaced' | 'lifted' | 'retracted'

/** `danger` goes out as `new` the first time for a group, and as `escalated` afterwards. */
export type NewsKind = 'danger' | 'eased' | 'lifted' | 'retracted'

const chart = setup({
  types: { events: {} as { type: NoticeEvent } },
  actions: { notify: (_args, _news: { kind: NewsKind }) => {} },
})

const notify = (kind: NewsKind): { type: 'notify'; params: { kind: NewsKind } } => ({
  type: 'notify',
  params: { kind },
})

/**
 * What one rule has told of one matter in one group. It alone decides whether a notification is
 * sent. An ending is told only in `warned` and `lapsed`, so only to those who were warned, and once.
 */
export const noticeMachine = chart.createMachine({
  id: 'notice',
  initial: 'untold',
  on: { raised: { target: '.warned', actions: notify('danger') } },
  states: {
    untold: {
      description: 'The subscriber knows nothing of it.',
      // A reissue of a warning that was told in another group holds without being news.
      on: { held: 'warned', predated: 'noted' },
    },
    noted: {
      description: 'It is history. Only a rise above it is news.',
      on: { withdrawn: 'untold' },
    },
    warned: {
      description: 'The subscriber knows of it, at its present level or above.',
      on: {
        lowered: { actions: notify('eased') },
        ranOut: 'lapsed',
        replaced: 'replaced',
        lifted: { target: 'lifted', actions: notify('lifted') },
        withdrawn: { target: 'retracted', actions: notify('retracted') },
      },
    },
    lapsed: {
      description: 'It ran out, which is no all-clear. An ending may still be announced.',
      on: {
        held: 'warned',
        lowered: { target: 'warned', actions: notify('eased') },
        replaced: 'replaced',
        lifted: { target: 'lifted', actions: notify('lifted') },
        withdrawn: { target: 'retracted', actions: notify('retracted') },
      },
    },
    replaced: {
      description: 'Another warning took over, and its ending will be the one to tell.',
      on: { held: 'warned' },
    },
    lifted: { description: 'The subscriber was told that it is over.', on: { held: 'warned' } },
    retracted: {
      description: 'The subscriber was told that it was never so.',
      on: { held: 'warned' },
    },
  },
})

/** One move of a notice through the chart. */
export interface NoticeStep {
  from: NoticeState
  event: NoticeEvent
  to: NoticeState
  news: NewsKind | undefined
}

/** The chart has no context, so each of its answers is worked out only once. */
const steps: Partial<Record<NoticeState, Partial<Record<NoticeEvent, NoticeStep>>>> = {}

/** Moves a notice through the chart without an actor, since there may be one for each subscriber. */
export function stepNotice(from: NoticeState, event: NoticeEvent): NoticeStep {
  return ((steps[from] ??= {})[event] ??= workOut(from, event))
}

function workOut(from: NoticeState, event: NoticeEvent): NoticeStep {
  const snapshot = noticeMachine.resolveState({ value: from })
  const [{ value: to }, [action]] = transition(noticeMachine, snapshot, { type: event })
  return { from, event, to, news: action?.type === 'notify' ? action.params.kind : undefined }
}
