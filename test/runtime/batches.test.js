import { expect, it } from 'vitest'
import { systemClock } from '../../actors/clock.ts'
import { Sealed } from '../../machines/sealed.ts'
import { lifting, lines, report, warning } from '../support/feeds.js'
import { run, steered, until } from '../support/runtime.js'

const COUNT = 3_000

async function flood(options) {
  const lab = steered()
  const running = await run([lab.source], options)
  const batches = []
  running.runtime.actors.supervisor.on('changes', ({ count }) => count && batches.push(count))
  const { receive } = await lab.current()
  const messages = Array.from({ length: COUNT }, (_, n) => lines(report(`r${n}`)))
  // Sent in bursts, so that a slow machine sees a flood too.
  while (messages.length > 0)
    await Promise.all(messages.splice(0, 100).map((each) => receive(each)))
  return { ...running, batches }
}

it('gives the messages of a flood to the supervisor together, and loses none', async () => {
  const { added, batches } = await flood({ clock: systemClock })
  await until(() => expect(added()).toHaveLength(COUNT))
  expect(added().at(-1).title).toBe(`Report r${COUNT - 1}`)
  expect(batches.length).toBeLessThan(COUNT / 3)
})

it('takes each message at once on a clock that is set by hand', async () => {
  const { added } = await flood()
  expect(added()).toHaveLength(COUNT)
})

it('does not tell a warning whose lifting is further down a message of several batches', async () => {
  const [lab, told] = [steered(), []]
  const notify = [{ when: { hazard: 'tsunami' }, callback: (each) => void told.push(each.kind) }]
  const { runtime } = await run([lab.source], { notify })
  const between = Array.from({ length: 1_500 }, (_, n) => report(`r${n}`))
  await lab.send([warning('over'), ...between, lifting('over', 2), warning('live')])
  await runtime.notifier.emptied()
  expect(told).toEqual(['new'])
})

it('takes a message of one report without letting the event loop turn first', async () => {
  const lab = steered()
  const { added } = await run([lab.source], { clock: systemClock })
  const { receive } = await lab.current()
  void receive(lines(report('a')))
  expect(added()).toHaveLength(1)
})

it("leaves no batch in the supervisor's events, which XState keeps alive", async () => {
  const [lab, envelopes] = [steered(), []]
  const { runtime, added } = await run([lab.source])
  runtime.actors.supervisor.system.inspect(({ event }) => event?.data && envelopes.push(event.data))
  runtime.actors.supervisor.on('changes', ({ data }) => envelopes.push(data))
  await lab.send(report('a'))
  expect([added().length, new Set(envelopes).size]).toEqual([1, 2])
  expect(envelopes.filter((envelope) => Sealed.take(envelope))).toEqual([])
})
