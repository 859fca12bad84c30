import { adjacencyMapToArray, getAdjacencyMap, getShortestPaths } from 'xstate/graph'

/**
 * Lists of events: the shortest way to each state of a chart, then each edge from it, then each
 * edge after that. The second edge shows up what the first left behind, such as a timer.
 */
export function pathsThrough(machine, { events, input }) {
  const serializeState = ({ value, context }) => JSON.stringify([value, context])
  const options = { events, input, serializeState }
  const edges = adjacencyMapToArray(getAdjacencyMap(machine, options))
  const edgesFrom = (from) =>
    edges.filter(({ state }) => serializeState(state) === serializeState(from))
  return getShortestPaths(machine, options).flatMap(({ state, steps }) => {
    const way = steps.slice(1).map(({ event }) => event)
    return edgesFrom(state).flatMap((first) =>
      edgesFrom(first.nextState).map((second) => [...way, first.event, second.event]),
    )
  })
}

/** Give `inspect` to real actors; `untaken` then names the transitions that none of them took. */
export function watchTransitions(machine) {
  const nameOf = ({ source, eventType, guard = 'always' }) => `${source.id} ${eventType} ${guard}`
  const namesIn = (node) => [
    ...[...node.transitions.values()].flat().map(nameOf),
    ...Object.values(node.states).flatMap(namesIn),
  ]
  const all = namesIn(machine.root)
  const taken = new Set()
  return {
    count: all.length,
    untaken: () => all.filter((name) => !taken.has(name)),
    inspect: (event) => {
      if (event.type !== '@xstate.microstep') return
      for (const transition of event._transitions) taken.add(nameOf(transition))
    },
  }
}
