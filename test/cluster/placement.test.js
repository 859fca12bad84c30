import fc from 'fast-check'
import { expect, it } from 'vitest'
import { place } from '../../src/cluster/roles/placement.ts'

const node = (id, ...roles) => ({ id, roles: new Set(roles) })

it('spreads sources evenly, in any order of the nodes, and then leaves them be', () => {
  const holders = fc.array(fc.option(fc.nat(4), { nil: undefined }), { maxLength: 30 })
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5 }), holders, (count, held) => {
      const roles = held.map((_, index) => `source ${index}`)
      const nodes = Array.from({ length: count }, (_, index) => node(`n${index}`, ...roles))
      const holderOf = (role) => nodes[held[roles.indexOf(role)]]?.id
      const plan = place(nodes, holderOf)

      const loads = nodes.map(({ id }) => [...plan.values()].filter((each) => each === id).length)
      expect(plan.size).toBe(roles.length)
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(1)
      expect(place(nodes.toReversed(), holderOf)).toEqual(plan)
      expect(place(nodes, (role) => plan.get(role))).toEqual(plan)
    }),
    { seed: 1, numRuns: 500 },
  )
})

it('gives a role only to a node that offers it', () => {
  const nodes = [node('a'), node('b', 'notify', 'source x', 'source y')]
  expect([...place(nodes, () => undefined).values()]).toEqual(['b', 'b', 'b'])
})

it('never moves the notifications for the sake of balance', () => {
  const roles = ['notify', 'source x', 'source y']
  const plan = place([node('a', ...roles), node('b', ...roles)], () => 'b')
  expect(Object.fromEntries(plan)).toEqual({ notify: 'b', 'source x': 'a', 'source y': 'b' })
})
