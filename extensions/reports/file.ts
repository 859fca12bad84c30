import { readFile, stat } from 'node:fs/promises'
import { fileURLToPath } from 'node:url'
import { ClientError, NetworkError, type Report, type Worker } from '../sdk/index.ts'

/** A worker that reads a file, and again whenever it changes. */
export function watchFile(
  location: string,
  periodMs = 1_000,
  maxBytes = 32 * 1024 * 1024,
): Worker<Report> {
  const path = pathOf(location)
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
        const stats = await stat(path).catch(unreadable)
        const { size, mtimeMs, ino } = stats
        if (!stats.isFile()) unreadable(new Error(`${path} is not a file`))
        if (size > maxBytes)
          throw new ClientError(`${path} is over the limit of ${maxBytes} bytes; raise maxBytes`)
        heartbeat(periodMs)
        if (version !== `${ino} ${size} ${mtimeMs}`) {
          version = `${ino} ${size} ${mtimeMs}`
          const bytes = await readFile(path, { signal }).catch(unreadable)
          // A file is empty for a moment while it is saved. Taken for the new list, that would make
          // all of its lines news again.
          if (bytes.length > 0)
            await receive(bytes, { name: path, listing: 'file', history: first })
          checkpoint.set('read', true)
        }
        await sleep(periodMs)
      }
    },
  }
}

function pathOf(location: string): string {
  if (/^file:/i.test(location)) {
    try {
      return fileURLToPath(location)
    } catch {
      throw new ClientError('the url is not a valid file URL; give the path instead')
    }
  }
  if (!/^[a-z][\w+.-]+:\/\//i.test(location)) return location
  throw new ClientError('the url must be a path, or start with http://, https://, ws:// or wss://')
}
