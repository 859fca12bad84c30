import { expect, it } from 'vitest'
import { systemClock } from '../../actors/clock.ts'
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
