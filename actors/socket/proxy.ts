import type { Socket } from 'node:net'
import { ClientError, NetworkError } from '../errors.ts'
import { basicAuthorization, CONNECT_OPTIONS } from '../http/dispatcher.ts'

/** The HTTP proxy for a socket's URL. The variables are read as undici reads them for requests. */
export function proxyFor(url: URL, env = process.env): URL | undefined {
  const plain = env.http_proxy ?? env.HTTP_PROXY
  const proxy = (url.protocol === 'wss:' && (env.https_proxy ?? env.HTTPS_PROXY)) || plain
  if (!proxy || !/^https?:/i.test(proxy) || !URL.canParse(proxy)) return undefined
  const isExempt = (env.no_proxy ?? env.NO_PROXY ?? '').split(/[,\s]/).some((entry) => {
    const [, host, port] = /^(?:\*?\.)?(.+?)(?::(\d+))?$/.exec(entry.toLowerCase()) ?? []
    if (host === undefined || (port !== undefined && port !== portOf(url))) return false
    return host === '*' || url.hostname === host || url.hostname.endsWith(`.${host}`)
  })
  return isExempt ? undefined : new URL(proxy)
}

/** Opens a tunnel through a proxy to a socket's host, with TLS inside it for `wss:`. */
export async function openTunnel(proxy: URL, url: URL, signal: AbortSignal): Promise<Socket> {
  const { Client } = await import('undici')
  const [tls, { isIP }] = await Promise.all([import('node:tls'), import('node:net')])
  const connect = { ...CONNECT_OPTIONS, timeout: 0, signal }
  const client = new Client(proxy.origin, { connect, headersTimeout: 0 })
  const target = `${url.hostname}:${portOf(url)}`
  const credentials = basicAuthorization(proxy)
  const headers = { host: target, ...(credentials && { 'proxy-authorization': credentials }) }
  try {
    const { statusCode, socket } = await client.connect({ path: target, headers, signal })
    // The WebSocket sees the same errors once it has taken the tunnel over.
    socket.on('error', () => {})
    if (statusCode !== 200) {
      socket.destroy()
      const answer = `the proxy ${proxy.host} answered ${statusCode}`
      throw statusCode === 407
        ? new ClientError(`${answer}; check the credentials in the proxy variables`)
        : new NetworkError(answer)
    }
    if (url.protocol === 'ws:') return socket as Socket
    const host = url.hostname.replace(/^\[|\]$/g, '')
    return tls.connect({ socket, host, servername: isIP(host) ? undefined : host })
  } finally {
    client.destroy().catch(() => {})
  }
}

function portOf({ port, protocol }: URL): string {
  return port || (protocol === 'wss:' ? '443' : '80')
}
