import { describe, expect, it } from 'vitest'
import { createApi, serve } from '../../src/server/index.ts'
import { served } from '../support/api.js'
import { run, steered } from '../support/runtime.js'

const token = 'a-token-of-enough-length'
const bearer = { authorization: `Bearer ${token}` }
const [foreign, elsewhere] = [{ origin: 'https://example.org' }, { host: 'hazards.example.org' }]

describe('access', () => {
  it.each([
    [{}, {}, 200, 200],
    [{}, elsewhere, 403, 403],
    [{}, { host: '127.0.0.1.example.org' }, 403, 403],
    [{}, foreign, 403, 403],
    [{}, { origin: 'null' }, 403, 403],
    [{}, { origin: 'http://127.0.0.1:1' }, 403, 403],
    [{}, { 'x-forwarded-for': '192.0.2.1' }, 200, 403],
    [{ localControl: false }, {}, 200, 403],
    [{ allowedHosts: ['Hazards.example.org'] }, elsewhere, 200, 403],
    [{ allowedOrigins: [foreign.origin] }, foreign, 200, 200],
    [{ token }, {}, 401, 401],
    [{ token }, { authorization: 'Bearer wrong' }, 401, 401],
    [{ token }, { ...bearer, ...elsewhere }, 200, 200],
    [{ token }, { ...bearer, ...foreign }, 403, 403],
    [{ public: true }, {}, 200, 403],
    [{ public: true }, { ...elsewhere, ...foreign }, 200, 403],
    [{ public: true, token }, {}, 200, 401],
    [{ public: true, token }, bearer, 200, 200],
  ])(
    'with %j, a request with %j gets %i to read and %i to control',
    async (options, headers, ...expected) => {
      const { ask, status } = await served(options)
      const answers = [
        await ask('v1/groups', { headers }),
        await ask('v1/sources/lab/stop', { headers, method: 'POST' }),
      ]
      expect(answers.map((answer) => answer.status)).toEqual(expected)
      const dismissal = await ask('v1/groups/none/dismiss', { headers, method: 'POST' })
      expect(dismissal.status).toBe(expected[1] === 200 ? 404 : expected[1])
      expect(status().state === 'stopped').toBe(expected[1] === 200)
    },
  )

  it("lets an allowed origin's page send the token, and probes in without one", async () => {
    const { ask, logs } = await served({ token, allowedOrigins: [foreign.origin] })
    const { status, headers } = await ask('v1/groups', { method: 'OPTIONS', headers: foreign })
    expect([status, headers['access-control-allow-origin'], (await ask('healthz')).status]).toEqual(
      [204, foreign.origin, 200],
    )
    await ask(`v1/groups?token=${token}`, { headers: bearer })
    expect(JSON.stringify(logs)).not.toContain(token)
  })

  it('needs a token or a choice to listen beyond loopback, and gives a mounted API no control unasked', async () => {
    const { runtime } = await run([steered().source])
    await expect(serve(runtime, { host: '0.0.0.0' })).rejects.toThrow(
      'give the server a token, or set public: true',
    )
    await expect(serve(runtime, { token: 'short' })).rejects.toThrow('16 or more')
    const stop = new Request('http://localhost/v1/sources/lab/stop', { method: 'POST' })
    expect((await createApi(runtime).fetch(stop)).status).toBe(403)
  })
})
