/** Warnings that change area by area, the places that they concern, and a check of what was told. */
import { brokenPromises } from '../../src/notify/promises/index.ts'
import { warning } from './feeds.js'

const GRADES = {
  advisory: { level: 'advisory', severity: 0.75 },
  warning: { level: 'warning', severity: 1 },
  lifted: { ended: 'lifted' },
}

/** The grades of the zones in each of a warning's three messages. */
const PLOTS = [
  [{ A: 'advisory' }, { A: 'warning', B: 'advisory' }, { A: 'lifted', B: 'lifted' }],
  [
    { A: 'warning', B: 'warning' },
    { A: 'lifted', B: 'warning', C: 'advisory' },
    { B: 'lifted', C: 'lifted' },
  ],
  [{ B: 'warning' }, { A: 'advisory', B: 'advisory' }, { A: 'lifted', B: 'lifted' }],
]

/** Message 1, 2 or 3 of the nth warning. Each has its own matter, so that none holds back another's lifting. */
export function zoneWarning(n, serial, issuedAt) {
  const areas = Object.entries(PLOTS[n % PLOTS.length][serial - 1]).map(([zone, grade]) => ({
    name: `Zone ${zone}`,
    codes: [`zone:${zone}`],
    ...GRADES[grade],
  }))
  const fields = { hazard: 'weather', matter: `storm-${n}`, issuedAt, areas }
  return warning(`z${n}`, serial, { ...fields, openEnded: serial < 3, lifted: serial === 3 })
}

/** `home` is given its zone, and `cabin` finds its own in the outlines. Quakes shake `home`. */
export const places = {
  home: { lat: 38.1, lon: -132.8, areas: ['zone:A'] },
  cabin: { lat: -20.5, lon: 30.5 },
}

const square = [
  [30, -21],
  [31, -21],
  [31, -20],
  [30, -20],
  [30, -21],
]

export const zoneOutlines = {
  type: 'FeatureCollection',
  features: [{ type: 'Feature', id: 'B', geometry: { type: 'Polygon', coordinates: [square] } }],
}

/** By the name of a rule: its conditions, and the same as the check of the promises takes them. */
export const RULES = {
  all: { when: {}, subscription: {} },
  large: { when: { minMagnitude: 5 }, subscription: { minMagnitude: 5 } },
  home: { when: { at: 'home' }, subscription: { area: ['zone:A'] } },
  cabin: { when: { at: 'cabin' }, subscription: { area: ['zone:B'] } },
  zones: { when: { area: ['zone:A', 'zone:C'] }, subscription: { area: ['zone:A', 'zone:C'] } },
}

/** Checks the five promises for `RULES`. That is done by brute force, so each story has its own history. */
export class PromiseCheck {
  broken = []
  /** How many notifications have been checked. */
  checked = 0
  #storyOf
  #histories = new Map()

  /** @param storyOf Names the story of a report. The reports of two stories must never meet. */
  constructor(storyOf) {
    this.#storyOf = storyOf
  }

  /**
   * Takes a moment between messages. A story whose groups have left memory is forgotten.
   * @param sent What was sent since the moment before, each notification with its `rule`.
   */
  note(now, allGroups, sent) {
    const stories = new Map()
    for (const group of allGroups) {
      const name = this.#storyOf(group.units[0].reports[0])
      stories.set(name, [...(stories.get(name) ?? []), group])
    }
    for (const name of this.#histories.keys()) if (!stories.has(name)) this.#histories.delete(name)
    for (const [name, groups] of stories) {
      const own = sent.filter(({ report }) => this.#storyOf(report) === name)
      const history = this.#histories.get(name) ?? []
      const state = stateOf(groups)
      if (own.length === 0 && state === history.at(-1)?.state) continue
      this.#histories.set(name, [...history, { now, groups, sent: own, state }])
      this.#check(name)
    }
  }

  #check(story) {
    for (const [name, { subscription }] of Object.entries(RULES)) {
      // The shaking at a place is beyond what the check knows.
      const isChecked = ({ rule, matter }) => rule === name && (matter || !subscription.area)
      const history = this.#histories
        .get(story)
        .map((moment) => ({ ...moment, sent: moment.sent.filter(isChecked), rule: subscription }))
      this.checked += history.at(-1).sent.length
      this.broken.push(...brokenPromises(history).map((each) => `${story}, rule ${name}: ${each}`))
    }
  }
}

function stateOf(groups) {
  const reports = groups.flatMap(({ units }) => units.flatMap((unit) => unit.reports))
  return `${groups.length} ${reports.map(({ id, state }) => `${id} ${state}`).join()}`
}
