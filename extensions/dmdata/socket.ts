/** Handles the frames of DMDATA's socket. */
import type { Telegram } from '../jma/relay.ts'
import { ClientError, loose, NetworkError, readJson, z, type Connection } from '../sdk/index.ts'
import { markReceived } from './backfill.ts'
import { NO_FREE_SLOT, SLOT_RETRY_MS } from './login.ts'

/** The server pings more often than this, and drops a client that has not answered for as long. */
export const MAX_SILENCE_MS = 120_000

/** With a shorter wait, two programs on one account would evict each other for ever. */
const EVICTED_RETRY_MS = 600_000

const frameShape = z.object({
  type: z.string(),
  id: loose.text(),
  classification: loose.text(),
  classifications: loose.value(z.array(z.string())),
  pingId: z.unknown().optional(),
  code: loose.number(),
  error: loose.text(),
  close: loose.value(z.boolean()),
})

type Frame = z.output<typeof frameShape>

/** Refusals come after the socket has opened, so only this frame says that we are let in. */
export function isStart(message: Uint8Array): boolean {
  return frameOf(message)?.type === 'start'
}

export async function receiveFrame(
  message: Uint8Array,
  connection: Connection<Telegram>,
): Promise<void> {
  const frame = frameOf(message)
  switch (frame?.type) {
    case 'ping':
      return connection.send(JSON.stringify({ type: 'pong', pingId: frame.pingId }))
    case 'pong':
      return
    case 'start':
      return checkGranted(frame, connection)
    case 'error':
      return handleError(frame, connection)
    default: {
      // The rest of the URL holds the ticket.
      const readable = await connection.receive(message, { name: connection.url.origin })
      // Early warnings are never listed, so no backfill could bring one again.
      if (readable && frame?.id && !frame.classification?.startsWith('eew.')) {
        markReceived(connection, frame.id)
      }
    }
  }
}

function checkGranted({ classifications }: Frame, connection: Connection<Telegram>): void {
  const asked = (connection.checkpoint.get('classifications') ?? []) as string[]
  const missing = asked.filter((name) => classifications && !classifications.includes(name))
  if (missing.length === 0) return
  connection.error(new ClientError(`not granted: ${missing.join(', ')}; check the contract`))
}

function handleError({ code, error, close }: Frame, connection: Connection<Telegram>): void {
  const detail = `error ${code ?? 'without a code'}${error ? `: ${error.slice(0, 200)}` : ''}`
  if (code === 4807) throw new ClientError(`the contract has ended (${detail})`)
  if (code === 4409) {
    throw new NetworkError(`${NO_FREE_SLOT} (${detail})`, { retryAfterMs: SLOT_RETRY_MS })
  }
  if (code === 4808) {
    const message = `the socket was closed from the account, perhaps by another program (${detail})`
    throw new NetworkError(message, { retryAfterMs: EVICTED_RETRY_MS })
  }
  // These two say that we sent something wrong, which is ours to mend.
  if (code === 4640 || code === 4641 || close === false) {
    connection.error(new Error(`the server sent ${detail}`))
  }
  if (close !== false) throw new NetworkError(`the server ended the link with ${detail}`)
}

/** What is wrong with a frame is for the decoder to say. */
function frameOf(message: Uint8Array): Frame | undefined {
  try {
    return frameShape.parse(readJson(message))
  } catch {
    return undefined
  }
}
