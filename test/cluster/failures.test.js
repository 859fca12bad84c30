import { expect, it, vi } from 'vitest'
import { describeNats, startNats, startNatsCluster } from '../support/nats.js'
import { createWorld, eventually, expectSpreadOver, notifierAmong } from './support/world.js'

vi.setConfig({ testTimeout: 240_000 })

const warning = { openEnded: true }
const lifting = { lifted: true }
const without = (all, one) => all.filter((each) => each !== one)

describeNats('a cluster of real processes', () => {
  it('moves the work of a killed node, and takes the node back with its own data', async () => {
    const world = await createWorld([await startNats()])
    const nodes = await world.startNodes(['a', 'b', 'c'], { data: true })
    await world.announce('f1', 'wave', warning)

    const victim = await notifierAmong(nodes)
    await victim.stop('SIGKILL')
    const rest = without(nodes, victim)
    await world.announce('f1', 'wave', lifting, 'lifted')
    await expectSpreadOver(rest)

    const all = [...rest, await world.startNode(victim.name, { data: true })]
    await expectSpreadOver(all)
    const groups = await world.expectAgreement(all)
    expect(groups.filter(({ ongoing }) => ongoing)).toEqual([])
  })

  it('comes to no harm from a node that wakes after its lease has run out', async () => {
    const world = await createWorld([await startNats()])
    const nodes = await world.startNodes(['a', 'b', 'c'])
    await world.announce('f1', 'wave', warning)

    const sleeper = await notifierAmong(nodes)
    sleeper.child.kill('SIGSTOP')
    await expectSpreadOver(without(nodes, sleeper))
    await world.announce('f1', 'wave', lifting, 'lifted')
    sleeper.child.kill('SIGCONT')

    await expectSpreadOver(nodes)
    await world.announce('f2', 'later', warning)
    const groups = await world.expectAgreement(nodes)
    const ongoing = groups.filter((group) => group.ongoing)
    expect(ongoing.map(({ summary }) => summary.title)).toEqual(['Report later'])
  })

  it('is stale and idle while NATS is down, and rejoins when it is back', async () => {
    const nats = await startNats()
    const world = await createWorld([nats])
    const nodes = await world.startNodes(['a', 'b', 'c'])
    await world.announce('f1', 'wave', warning)

    await nats.stop()
    for (const node of nodes) {
      await eventually(async () => expect(await node.placement()).toEqual([false, false, false]))
      const { stale, groups } = await node.get('/v1/groups?ongoing=true')
      expect({ stale, ongoing: groups.length }).toEqual({ stale: true, ongoing: 1 })
      expect((await node.ask('/readyz')).status).toBe(503)
    }
    expect(await nodes.pop().stop()).toBe(0)

    await nats.start()
    await world.announce('f1', 'wave', lifting, 'lifted')
    await expectSpreadOver(nodes)
    await world.expectAgreement(nodes)
  })

  it('goes on when the leading one of three NATS servers is lost', async () => {
    const servers = await startNatsCluster()
    const world = await createWorld(servers)
    const nodes = await world.startNodes(['a', 'b', 'c'])
    await world.announce('f1', 'wave', warning)

    const leader = await eventually(async () => {
      const { cluster } = await servers[0].manage(({ streams }) => streams.info('tremorline'))
      expect(cluster.replicas.map(({ current }) => current)).toEqual([true, true])
      return servers.find(({ name }) => name === cluster.leader)
    })
    await leader.stop()

    await world.announce('f1', 'wave', lifting, 'lifted')
    await expectSpreadOver(nodes)
    await world.expectAgreement(nodes)
  })
})
