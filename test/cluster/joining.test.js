import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { natsCluster } from '../../src/cluster/index.ts'
import { folder, start, tremorline } from '../support/cli.js'
import { describeNats, startNats } from '../support/nats.js'
import { describeWith, findProgram } from '../support/needs.js'
import { createFeed, createNode, dated, publish, startNode } from './support/nodes.js'
import { eventually } from './support/world.js'

const PASSWORD = 'very secret/word'
const login = `authorization { user: ada, password: "${PASSWORD}" }`
const configured = (cluster, files) =>
  folder({ 'tremorline.yaml': { cluster, sources: [], server: { port: 0 } }, ...files })

describe('the options of a cluster', () => {
  const nats = 'nats://127.0.0.1:1'
  it.each([
    [{}, 'nats: must be a URL like'],
    [{ nats: 'http://ada:hunter22@127.0.0.1' }, /^(?!.*hunter22).*nats: must be a URL like/],
    [{ nats, replica: 3 }, 'did you mean "replicas"?'],
    [{ nats, name: 'a.b' }, 'name: use up to 32 letters'],
    [{ nats, user: 'ada' }, 'user and password go together'],
    [{ nats, token: 't', credsFile: 'f' }, 'give only one of'],
    [{ nats, tls: { certFile: 'f' } }, 'certFile and keyFile go together'],
  ])('are refused with the cause: %j', (options, message) => {
    expect(() => natsCluster(options)).toThrow(message)
  })
})

describeNats('joining a cluster', () => {
  it('waits for NATS, stale, and can be interrupted meanwhile', async () => {
    const nats = await startNats()
    await nats.stop()
    const interrupted = start(['run'], { cwd: configured({ nats: nats.url }) })
    const node = createNode(nats, 'a')
    const started = node.runtime.start()
    await eventually(() => expect(interrupted.stderr).toContain('connection refused'))
    expect(await interrupted.stop()).toBe(0)
    expect(node.runtime.snapshot().stale).toBe(true)

    await nats.start()
    await started
    expect(node.runtime.snapshot().stale).toBeUndefined()
  })

  it('logs in with a password from the options or from the URL', async () => {
    const nats = await startNats({ config: login })
    const url = nats.url.replace('//', `//ada:${encodeURIComponent(PASSWORD)}@`)
    const a = await startNode({ url }, 'a', { sources: [createFeed().source()] })
    const b = await startNode(nats, 'b', { cluster: { user: 'ada', password: PASSWORD } })
    await eventually(() => expect(b.runtime.sources()).toMatchObject([{ node: 'a' }]))
    expect(a.runtime.snapshot().stale).toBeUndefined()
  })

  it('logs in with a token', async () => {
    const nats = await startNats({ config: 'authorization { token: open-sesame }' })
    const a = await startNode({ url: nats.url.replace('//', '//open-sesame@') }, 'a')
    expect(a.runtime.snapshot().stale).toBeUndefined()
    await expect(startNode(nats, 'b')).rejects.toThrow('check the credentials')
  })

  it('loads the NATS client only when the config asks for a cluster', async () => {
    const probe = `process.on('exit', () => console.error(Object.keys(require.cache).some((path) => path.includes('@nats-io')) ? 'loaded' : 'absent'))`
    const verdict = async (cluster) => {
      const cwd = configured(cluster, { 'probe.cjs': probe })
      const running = start(['run'], { cwd, node: ['--require', './probe.cjs'] })
      await running.url()
      await running.stop()
      return running.stderr.trim().split('\n').at(-1)
    }
    expect(await verdict(undefined)).toBe('absent')
    expect(await verdict({ nats: (await startNats()).url })).toBe('loaded')
  })

  it('fails on a wrong password, and does not show it', async () => {
    const nats = await startNats({ config: login })
    const cwd = configured({ nats: nats.url.replace('//', '//ada:wrong-password@') })
    const { status, stdout, stderr } = await tremorline(['run'], { cwd })
    expect(status).toBe(1)
    expect(stderr).toContain('check the credentials')
    expect(stdout + stderr).not.toContain('wrong-password')
  })

  it.each([
    [{ jetstream: false }, {}, 'start it with -js'],
    [{}, { replicas: 3 }, 'check the option replicas'],
    [{}, { tls: true }, 'check the option tls'],
    [{}, { credsFile: 'missing.creds' }, 'credsFile: ENOENT'],
    [{}, { credsFile: import.meta.filename }, 'holds no NATS user JWT'],
  ])('fails on what waiting cannot mend: %j %j', async (server, cluster, message) => {
    await expect(startNode(await startNats(server), 'a', { cluster })).rejects.toThrow(message)
  })

  it('keeps clusters of different names apart', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    await feed.send(dated('quake'))
    await a.expectTitles('Report quake')
    const b = await startNode(nats, 'b', { cluster: { name: 'staging' } })
    expect(b.runtime.snapshot()).toMatchObject({ groups: [], sources: [] })
  })

  it('sets rubbish in the stream aside, but refuses a newer format', async () => {
    const [nats, feed] = [await startNats(), createFeed()]
    const a = await startNode(nats, 'a', { sources: [feed.source()] })
    const { seq } = await publish(nats, 'write', 'rubbish')
    await feed.send(dated('quake'))
    await a.expectTitles('Report quake')
    expect(a.errors).toContainEqual(expect.stringContaining(`message ${seq} of the stream`))

    await publish(nats, 'write', { v: 2 })
    await eventually(() => expect(feed.runs.size).toBe(0))
    expect(a.runtime.snapshot().stale).toBe(true)
    expect(a.errors).toContainEqual(expect.stringContaining('upgrade this node'))
    await expect(startNode(nats, 'b')).rejects.toThrow('NATS holds format 2')
  })

  describeWith('openssl', findProgram('openssl'))('over TLS', () => {
    it('checks the server, and shows its own certificate', async () => {
      const cwd = folder()
      const request =
        'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test' +
        ' -addext subjectAltName=IP:127.0.0.1 -keyout key.pem -out cert.pem'
      execFileSync('openssl', request.split(' '), { cwd, stdio: 'ignore' })
      const [certFile, keyFile] = [join(cwd, 'cert.pem'), join(cwd, 'key.pem')]
      const nats = await startNats({
        config: `tls { cert_file: "${certFile}", key_file: "${keyFile}", ca_file: "${certFile}", verify: true, timeout: 10 }`,
      })

      const untrusting = startNode(nats, 'a', { cluster: { tls: { certFile, keyFile } } })
      await expect(untrusting).rejects.toThrow('check the option tls')
      const tls = { caFile: certFile, certFile, keyFile }
      const b = await startNode(nats, 'b', { cluster: { tls } })
      expect(b.runtime.snapshot().stale).toBeUndefined()
    })
  })
})
