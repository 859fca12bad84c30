import { readFile, stat } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { ClientError, NetworkError, type Report, type Worker } from '../sdk/index.ts'

/** A worker that reads a file, and again whenever it changes. */
export function watchFile(
  location: string,
  periodMs = 1_000,
  maxBytes = 32 * 1024 * 1024,
): Worker<Report> {
  const path = location.startsWith('file:') ? fileURLToPath(location) : location
  return {
    async run({ signal, checkpoint, heartbeat, receive, sleep }) {
      let version: string | undefined
      for (;;) {
        const first = checkpoint.get('read') === undefined
        const unreadable = (error: Error): never => {
          // A file that was there before is most likely being replaced.
          if (!first) throw new NetworkError(error.message)
          throw new ClientError(`${error.message}; check the source's path`)
        }
        const { size, mtimeMs, ino } = await stat(path).catch(unreadable)
        if (size > maxBytes)
          throw new ClientError(`${path} is over the limit of ${maxBytes} bytes; raise maxBytes`)
        heartbeat(periodMs)
        if (version !== `${ino} ${size} ${mtimeMs}`) {
          version = `${ino} ${size} ${mtimeMs}`
          const bytes = await readFile(path, { signal }).catch(unreadable)
          await receive(bytes, { name: path, listing: 'file', history: first })
          checkpoint.set('read', true)
        }
        await sleep(periodMs)
      }
    },
  }
}
