import { randomInt } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:net'

/** Below the range that the system hands out, so that it is still free when a server restarts. */
export async function freePort() {
  const port = randomInt(12_000, 32_000)
  const probe = createServer().listen(port, '127.0.0.1')
  try {
    await once(probe, 'listening')
  } catch {
    return freePort()
  }
  await once(probe.close(), 'close')
  return port
}
